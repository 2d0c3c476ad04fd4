// A Bms on a test bench: the test sets the readings, and nothing answers the commands.
#pragma once

#include <doctest/doctest.h>

#include <string>
#include <string_view>

#include "esphome/components/cellwarden_core/bms.h"

namespace cw::test {

/// 16 cells, a cell probe, a second one, a MOSFET probe and common-port MOSFETs.
inline Layout pack_16s() {
  Layout layout;
  layout.series = 16;
  layout.probe_count = 3;
  layout.probe_roles[2] = ProbeRole::kMosfet;
  layout.has_charge_switch = layout.has_discharge_switch = layout.spare_body_diode = true;
  return layout;
}

inline std::string words(const Verdict &verdict) {
  std::array<char, 160> buffer{};
  Text text(buffer);
  verdict.describe(text);
  CHECK_FALSE(text.truncated());
  return text.c_str();
}

inline Readings healthy(float cell_v = 3.3f) {
  Readings readings;
  readings.cell_v.fill({cell_v, 0});
  readings.pack_v = {16 * cell_v, 0};
  readings.current_a = {0.0f, 0};
  readings.temperature_c.fill({25.0f, 0});
  return readings;
}

struct Bench {
  explicit Bench(const Layout &layout = pack_16s(), std::string_view settings = "chemistry=lfp,capacity_ah=280")
      : bms(layout) {
    if (!settings.empty()) REQUIRE(words(bms.apply(settings)) == "");
  }

  void step() {
    const Commands before = bms.commands();
    const Commands &after = bms.step(in, kStepMs);
    charge_edges += before.charge_switch != after.charge_switch;
    discharge_edges += before.discharge_switch != after.discharge_switch;
  }
  void run(float seconds) {
    for (uint32_t ms = 0; ms < to_ms(seconds); ms += kStepMs) step();
  }
  /// Settles on the present readings, and counts edges from there.
  Bench &start() {
    run(1);
    charge_edges = discharge_edges = 0;
    return *this;
  }
  void cells(float volts) { in.cell_v.fill({volts, 0}); }
  float &cell(int number) { return in.cell_v[number - 1].value; }
  float &probe(int number) { return in.temperature_c[number - 1].value; }
  float &current() { return in.current_a.value; }
  bool charging() const { return bms.status().charge.allowed; }
  bool discharging() const { return bms.status().discharge.allowed; }
  std::string charge_reason() const { return reason_key(bms.status().charge); }
  std::string discharge_reason() const { return reason_key(bms.status().discharge); }
  bool tripped(Fault id) const { return bms.faults().severity(id) == Severity::kTrip; }
  std::string described(Fault id) const {
    std::array<char, 160> buffer{};
    Text text(buffer);
    return describe(bms.faults().event(id), text).c_str();
  }

  Bms bms;
  Readings in = healthy();
  int charge_edges = 0, discharge_edges = 0;
};

}  // namespace cw::test
