// Decides when a board that holds its own supply on must let go, so that it cannot drain an empty pack.
#pragma once

#include <cstdint>

#include "esphome/components/cellwarden_core/bms.h"

namespace cw {

/// The lowest cell voltage at which the board stays on.
float power_off_v(const Settings &settings);

class SupplyLatch {
 public:
  /// Call after each `Bms::step`. Returns whether to hold the supply. Only a cell that is known to be empty lets go.
  bool step(const Bms &bms, uint32_t dt_ms);

 private:
  Stopwatch awake_, empty_;
};

}  // namespace cw
