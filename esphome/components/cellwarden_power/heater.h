// A thermostat that keeps the cells warm enough to charge, or a molten-salt battery molten.
#pragma once

#include <cstdint>

#include "esphome/components/cellwarden_core/bms.h"

namespace cw {

class Heater {
 public:
  /// A heater that runs for `timeout_ms` without warming the coldest cell has failed, or its probe has fallen off.
  explicit Heater(uint32_t timeout_ms) : timeout_ms_(timeout_ms) {}

  /// Call after each `Bms::step`. `outside_power` says that heating does not drain the battery now.
  bool step(Bms &bms, bool outside_power, uint32_t dt_ms);

 private:
  bool battery_may_heat(const Bms &bms) const;
  bool too_hot(const Bms &bms);
  bool stalled(float coldest_c, uint32_t dt_ms);

  uint32_t timeout_ms_;
  uint32_t rested_ms_ = kForeverMs;
  Stopwatch no_rise_;
  float mark_c_ = kUnknown;
  bool cold_ = false, hot_spot_ = false, on_ = false;
};

}  // namespace cw
