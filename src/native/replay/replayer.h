// Runs a log's rows through the firmware's core, open loop.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "esphome/components/cellwarden_core/bms.h"

namespace cw::replay {

/// A stretch of a log. What the layout lacks is empty; cells and temperatures are stored row after row.
struct Rows {
  std::span<const double> step_s, current_a, pack_v, cell_v, temperature_c;
};

/// A fault that changed its severity at a row of the stretch.
struct Change {
  size_t row;
  FaultEvent event;
};

/// The core's state after each row of a stretch.
struct Results {
  std::vector<float> soc_pct, soc_sigma_pct, capacity_ah, soc_counting_pct, soc_hybrid_pct, soc_kalman_pct;
  std::vector<double> energy_in_wh, energy_out_wh, charge_in_ah, charge_out_ah;
  std::vector<uint8_t> charge_allowed, discharge_allowed;
  /// Indices into `names`.
  std::vector<uint32_t> trips, warnings;
  /// Sets of faults, as names joined by |.
  std::vector<std::string> names;
  std::vector<Change> changes;
};

class Replayer {
 public:
  Replayer(const Layout &layout, const CellProfile &profile) : profile_(profile), bms_(layout, &profile_) {}
  Replayer(const Replayer &) = delete;
  Replayer &operator=(const Replayer &) = delete;
  ~Replayer() = default;

  Bms &bms() { return bms_; }
  /// Whether the stretch has exactly the columns of the layout.
  bool fits(const Rows &rows) const;
  Results run(const Rows &rows);

 private:
  Readings readings_at(const Rows &rows, size_t row) const;
  uint32_t whole_ms(double step_s);
  void note_faults(size_t row, Results &results) const;
  void note_state(Results &results) const;

  CellProfile profile_;
  Bms bms_;
  double owed_ms_ = 0.0;  ///< The core counts whole milliseconds; the rest is carried to the next row.
};

}  // namespace cw::replay
