// A reading against a set level and a clear level, each with its delay.
#pragma once

#include <cstdint>

#include "esphome/components/cellwarden_microgrid/battery.h"

namespace cw {

enum class Quantity : uint8_t {
  kVoltage,
  kCellVoltage,  ///< The highest for a level above, the lowest for one below.
  kChargeCurrent,
  kDischargeCurrent,
  kDischargePower,
  kStateOfCharge,
  kTemperature,  ///< The hottest or the coldest cell, likewise.
  kInverterTemperature,
  kTripped,        ///< 1 while a fault has tripped, else 0.
  kChargeBlocked,  ///< 1 while the charge current limit is zero, else 0.
  kSensor,         ///< Supplied from outside.
};

enum class WhenLost : uint8_t { kClear, kSet, kKeep };

struct Levels {
  float set, clear;
};

struct Condition {
  const char *name;
  Quantity quantity;
  bool below;
  WhenLost when_lost;
  Levels levels, quiet_levels;
  uint32_t set_delay_ms, clear_delay_ms;
};

/// NaN where it is not known, and for kSensor.
float quantity_of(const Battery &battery, const Condition &condition);

/// Whether the condition turns over with this step. A lost reading leaves it as it is for `hold_ms`. `watch` times a
/// lost reading or a level, and so must be reset between the two.
bool flips(Stopwatch &watch, bool set, const Condition &condition, float value, bool quiet, uint32_t hold_ms,
           uint32_t dt_ms);

}  // namespace cw
