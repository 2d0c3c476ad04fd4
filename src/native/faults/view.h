// The pack as it truly is, and as its sensors have published it. Neither passes through the controller.
#pragma once

#include <array>

#include "esphome/components/cellwarden_sim/plant.h"

namespace campaign {

/// The highest and lowest of some values. Those that are missing only make it `partial`.
struct Span {
  float high = cw::kUnknown, low = cw::kUnknown;
  int high_at = 0, low_at = 0;
  bool partial = false;

  void add(float value, int index);
};

/// What is silent, impossible or not fitted is NaN.
struct View {
  std::array<float, cw::kMaxCells> cell_v;
  Span cells, cell_c, mosfet_c;
  float mean_cell_v = cw::kUnknown, pack_v = cw::kUnknown, current_a = cw::kUnknown;
  float mismatch_v = cw::kUnknown;  ///< Between the sum of the cells and the pack's own sensor.
  float opposed_v = cw::kUnknown;   ///< How far two neighbours lie on opposite sides of the median cell.
  bool cell_missing = false, pack_missing = false, current_missing = false, probe_missing = false;
};

/// Temperatures are those at the probes, and without cell sensors every cell is the mean one.
View true_view(const cw::sim::Plant &plant);
View published_view(const cw::sim::Plant &plant, cw::Chemistry chemistry);

/// The most by which a working sensor errs.
float error_bound(const cw::sim::SensorSpec &spec);
/// Whether it publishes values that are not its measurement.
bool lies(const cw::sim::SensorDefects &defects);
bool is_sound(const cw::sim::SensorDefects &defects);

}  // namespace campaign
