#include "replayer.h"

#include <algorithm>
#include <cmath>

namespace cw::replay {
namespace {

constexpr double kMicro = 1e-6;

/// Every row is a fresh scan, however long ago the last one was.
Reading just_read(double value) { return {static_cast<float>(value), 0}; }

std::string names_at(const FaultMonitor &faults, Severity severity) {
  std::string names;
  for (size_t i = 0; i < kFaultCount; i++) {
    if (faults.severity(static_cast<Fault>(i)) != severity) continue;
    if (!names.empty()) names += '|';
    names += kFaults[i].key;
  }
  return names;
}

}  // namespace

bool Replayer::fits(const Rows &rows) const {
  const Layout &layout = bms_.layout();
  const size_t count = rows.step_s.size();
  return rows.current_a.size() == (layout.has_current ? count : 0) &&
         rows.pack_v.size() == (layout.has_pack_voltage ? count : 0) &&
         rows.cell_v.size() == (layout.has_cell_voltages ? count * layout.series : 0) &&
         rows.temperature_c.size() == count * layout.probe_count;
}

Readings Replayer::readings_at(const Rows &rows, size_t row) const {
  const Layout &layout = bms_.layout();
  Readings readings;
  if (layout.has_current) readings.current_a = just_read(rows.current_a[row]);
  if (layout.has_pack_voltage) readings.pack_v = just_read(rows.pack_v[row]);
  for (size_t i = 0; layout.has_cell_voltages && i < layout.series; i++) {
    readings.cell_v[i] = just_read(rows.cell_v[(row * layout.series) + i]);
  }
  for (size_t i = 0; i < layout.probe_count; i++) {
    readings.temperature_c[i] = just_read(rows.temperature_c[(row * layout.probe_count) + i]);
  }
  return readings;
}

uint32_t Replayer::whole_ms(double step_s) {
  if (!(step_s > 0.0)) return 0;
  owed_ms_ += std::min(1000.0 * step_s, static_cast<double>(kForeverMs - 1));
  const double whole = std::max(0.0, std::round(owed_ms_));
  owed_ms_ -= whole;
  return static_cast<uint32_t>(whole);
}

void Replayer::note_faults(size_t row, Results &results) const {
  const FaultMonitor &faults = bms_.faults();
  if (row == 0 || faults.any_changed()) {
    results.names.push_back(names_at(faults, Severity::kTrip));
    results.names.push_back(names_at(faults, Severity::kWarning));
  }
  results.trips.push_back(static_cast<uint32_t>(results.names.size() - 2));
  results.warnings.push_back(static_cast<uint32_t>(results.names.size() - 1));
  for (size_t i = 0; faults.any_changed() && i < kFaultCount; i++) {
    const auto id = static_cast<Fault>(i);
    if (faults.changed(id)) results.changes.push_back({row, faults.event(id)});
  }
}

void Replayer::note_state(Results &results) const {
  const GaugeStatus &gauge = bms_.gauge().status();
  results.soc_pct.push_back(gauge.soc_pct);
  results.soc_sigma_pct.push_back(gauge.soc_sigma_pct);
  results.capacity_ah.push_back(gauge.capacity_ah);
  results.soc_counting_pct.push_back(gauge.soc_counting_pct);
  results.soc_hybrid_pct.push_back(gauge.soc_hybrid_pct);
  results.soc_kalman_pct.push_back(gauge.soc_kalman_pct);
  const Totals &totals = bms_.gauge().totals();
  results.energy_in_wh.push_back(kMicro * static_cast<double>(totals.energy_in_uwh));
  results.energy_out_wh.push_back(kMicro * static_cast<double>(totals.energy_out_uwh));
  results.charge_in_ah.push_back(kMicro * static_cast<double>(totals.charge_in_uah));
  results.charge_out_ah.push_back(kMicro * static_cast<double>(totals.charge_out_uah));
  results.charge_allowed.push_back(bms_.status().charge.allowed ? 1 : 0);
  results.discharge_allowed.push_back(bms_.status().discharge.allowed ? 1 : 0);
}

Results Replayer::run(const Rows &rows) {
  Results results;
  for (size_t row = 0; row < rows.step_s.size(); row++) {
    bms_.step(readings_at(rows, row), whole_ms(rows.step_s[row]));
    note_faults(row, results);
    note_state(results);
  }
  return results;
}

}  // namespace cw::replay
