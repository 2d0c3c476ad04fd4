// A battery as the equipment around it sees it: one pack, or several in parallel.
#pragma once

#include <cstdint>

#include "esphome/components/cellwarden_core/bms.h"

namespace cw {

/// The faults that inverters know, as bit numbers. They are in the order of CAN frame 0x35A.
enum class Alert : uint8_t {
  kGeneral,  ///< Of a fault that blocks both directions.
  kHighVoltage,
  kLowVoltage,
  kHot,
  kCold,
  kHotCharging,
  kColdCharging,
  kHighCurrent,
  kHighChargeCurrent,
  kContactor,
  kShortCircuit,
  kInternal,
  kImbalance,
};
inline constexpr unsigned kAlertCount = static_cast<unsigned>(Alert::kImbalance) + 1;

constexpr uint16_t mask(Alert alert) { return static_cast<uint16_t>(1U << static_cast<unsigned>(alert)); }

/// What is not known is NaN.
struct Battery {
  ChargeLimits limits;
  float voltage_v = kUnknown, current_a = kUnknown;
  float soc_pct = kUnknown, health_pct = kUnknown, capacity_ah = kUnknown;
  float highest_cell_v = kUnknown, lowest_cell_v = kUnknown;
  float hottest_c = kUnknown, coldest_c = kUnknown, inverter_c = kUnknown;
  uint16_t trips = 0, warnings = 0;  ///< Of Alert bits.
  uint8_t packs = 1;
  bool tripped = false;   ///< Any fault of any pack has.
  bool starting = true;   ///< Nothing is known yet, and nothing is wrong yet.
  bool finished = false;  ///< The charge stages have ended.
  bool full = false;      ///< Nothing is left to do at the top of the charge, so 100 % may be shown.
};

Battery summarize(const Bms &bms);

}  // namespace cw
