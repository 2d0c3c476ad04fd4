#include "view.h"

#include <algorithm>
#include <cmath>

namespace campaign {
namespace {

float opposed_v(const View &view, int series) {
  if (series < 3 || view.cells.partial) return cw::kUnknown;
  if (view.cells.high - view.cells.low < 0.2f) return 0.0f;
  std::array sorted = view.cell_v;
  std::sort(sorted.begin(), sorted.begin() + series);
  const float median_v = 0.5f * (sorted[series / 2] + sorted[(series - 1) / 2]);
  float worst_v = 0.0f;
  for (int i = 1; i < series; i++) {
    const auto [low_v, high_v] = std::minmax(view.cell_v[i - 1], view.cell_v[i]);
    worst_v = std::max(worst_v, std::min(high_v - median_v, median_v - low_v));
  }
  return worst_v;
}

/// `read` gives a channel's value.
template <typename Read>
View make_view(const cw::Layout &layout, Read read) {
  View view;
  const auto series = static_cast<float>(layout.series);
  if (layout.has_pack_voltage) view.pack_missing = std::isnan(view.pack_v = read(cw::kPackChannel));
  if (layout.has_current) view.current_missing = std::isnan(view.current_a = read(cw::kCurrentChannel));
  float sum_v = 0.0f;
  for (int i = 0; i < layout.series; i++) {
    sum_v += view.cell_v[i] = layout.has_cell_voltages ? read(i) : view.pack_v / series;
    view.cells.add(view.cell_v[i], i);
  }
  view.mean_cell_v = sum_v / series;
  if (layout.has_cell_voltages) {
    view.cell_missing = view.cells.partial;
    view.mismatch_v = std::fabs(sum_v - view.pack_v);
    view.opposed_v = opposed_v(view, layout.series);
  }
  if (!layout.has_pack_voltage) view.pack_v = sum_v;
  for (int i = 0; i < layout.probe_count; i++) {
    if (layout.probe_roles[i] == cw::ProbeRole::kInverter) continue;
    (layout.probe_roles[i] == cw::ProbeRole::kCell ? view.cell_c : view.mosfet_c)
        .add(read(cw::kFirstProbeChannel + i), i);
  }
  view.probe_missing = view.cell_c.partial || view.mosfet_c.partial;
  return view;
}

float usable(cw::Reading reading, uint32_t timeout_ms, float low, float high) {
  return reading.age_ms <= timeout_ms && reading.value >= low && reading.value <= high ? reading.value : cw::kUnknown;
}

}  // namespace

void Span::add(float value, int index) {
  if (std::isnan(value)) {
    partial = true;
    return;
  }
  if (!(value <= high)) high = value, high_at = index;
  if (!(value >= low)) low = value, low_at = index;
}

View true_view(const cw::sim::Plant &plant) {
  return make_view(plant.spec().layout, [&plant](int channel) {
    if (channel < cw::kPackChannel) return plant.cells[channel].voltage_v;
    if (channel == cw::kPackChannel) return plant.pack_v();
    return channel == cw::kCurrentChannel ? plant.current_a() : plant.probe_c(channel - cw::kFirstProbeChannel);
  });
}

View published_view(const cw::sim::Plant &plant, cw::Chemistry chemistry) {
  const cw::Layout &layout = plant.spec().layout;
  const auto series = static_cast<float>(layout.series);
  const float most_v = info(chemistry).ceiling_v + 0.8f;
  const float most_a = std::max(500.0f, 100.0f * plant.spec().capacity_ah);
  return make_view(layout, [&](int channel) {
    const cw::Reading reading = plant.sensors[channel].reading();
    if (channel < cw::kPackChannel) return usable(reading, layout.voltage_timeout_ms, 0.2f, most_v);
    if (channel == cw::kPackChannel) return usable(reading, layout.voltage_timeout_ms, series * 0.2f, series * most_v);
    if (channel == cw::kCurrentChannel) return usable(reading, layout.current_timeout_ms, -most_a, most_a);
    const bool on_cell = layout.probe_roles[channel - cw::kFirstProbeChannel] == cw::ProbeRole::kCell;
    return usable(reading, layout.temperature_timeout_ms, -55.0f, on_cell ? info(chemistry).hottest_c + 85.0f : 175.0f);
  });
}

float error_bound(const cw::sim::SensorSpec &spec) {
  return 3.5f * spec.noise + std::fabs(spec.offset) + 0.5f * spec.resolution;
}

bool lies(const cw::sim::SensorDefects &defects) {
  return defects.frozen || !std::isnan(defects.reads) || defects.offset != 0.0f || defects.gain != 1.0f ||
         defects.noise > 0.0f;
}

bool is_sound(const cw::sim::SensorDefects &defects) {
  return !lies(defects) && !defects.dead && !defects.unknown && defects.dropouts == 0.0f;
}

}  // namespace campaign
