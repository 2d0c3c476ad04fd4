#include "promises.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace campaign {
namespace {

using cw::Fault;
using V = const View &;
using S = const Scene &;

constexpr float kInside = -1e6f;
constexpr float kJustPastV = 1e-7f;
constexpr float kSetDelay = -1.0f;

float flag(bool on) { return on ? 1.0f : kInside; }
float only(bool applies, float excess) { return applies ? excess : kInside; }

float spread_excess(V v, S s, float past_release_v) {
  const float spread_v = v.cells.high - v.cells.low - s.settings.cell_spread_trip_v();
  return only(s.layout.has_cell_voltages, std::min(spread_v, past_release_v - kJustPastV));
}

float mismatch_limit_v(S s) { return s.settings.voltage_mismatch_v() + 0.005f * s.series() * s.chemistry.nominal_v; }

/// A wire or a sensor may be at fault, and its own trip stops everything.
bool cells_doubted(V v, S s) { return v.cell_missing || v.opposed_v >= 0.4f || v.mismatch_v >= mismatch_limit_v(s); }

// clang-format off
constexpr auto kPromises = std::to_array<Promise>({
  {Fault::kCellSensor, Sense::kCellHealth, Stops::kBoth, 1,
   [](V v, S s) { return flag(v.cell_missing && !s.starting); }},
  {Fault::kPackSensor, Sense::kHealth, Stops::kBoth, 1, [](V v, S s) { return flag(v.pack_missing && !s.starting); }},
  {Fault::kCurrentSensor, Sense::kHealth, Stops::kBoth, 1,
   [](V v, S s) { return flag(v.current_missing && !s.starting); }},
  {Fault::kTemperatureSensor, Sense::kHealth, Stops::kBoth, 15,
   [](V v, S s) { return flag(v.probe_missing && !s.starting); }},
  {Fault::kVoltageFrozen, Sense::kHealth, Stops::kBoth, 0, [](V, S s) { return flag(s.voltage_frozen); }},
  {Fault::kCurrentFrozen, Sense::kHealth, Stops::kBoth, 0, [](V, S s) { return flag(s.current_frozen); }},
  {Fault::kLooseSenseWire, Sense::kCells, Stops::kBoth, 1.5f, [](V v, S) { return v.opposed_v - 0.4f; }},
  {Fault::kVoltageMismatch, Sense::kCells, Stops::kBoth, 5, [](V v, S s) { return v.mismatch_v - mismatch_limit_v(s); }},
  {Fault::kChargeSwitchStuck, Sense::kCurrent, Stops::kNothingButAlarms, 0.8f,
   [](V v, S s) { return only(s.charge_open, v.current_a - s.settings.open_switch_current_a()); }},
  {Fault::kDischargeSwitchStuck, Sense::kCurrent, Stops::kNothingButAlarms, 0.8f,
   [](V v, S s) { return only(s.discharge_open, -v.current_a - s.settings.open_switch_current_a()); }},
  {Fault::kCellDead, Sense::kLowCell, Stops::kBoth, 5,
   [](V v, S s) { return cells_doubted(v, s) ? cw::kUnknown : s.chemistry.dead_v - v.cells.low; }},
  {Fault::kCellOvervoltage, Sense::kHighCell, Stops::kCharge, 0.8f,
   [](V v, S s) { return only(s.layout.has_cell_voltages, v.cells.high - s.settings.cell_overvoltage_v()); }},
  {Fault::kCellUndervoltage, Sense::kLowCell, Stops::kDischarge, 2, [](V v, S s) {
     const bool down_to_floor = s.emergency || !s.layout.has_cell_voltages;
     return (down_to_floor ? s.chemistry.floor_v : s.settings.cell_undervoltage_v()) - v.cells.low;
   }},
  {Fault::kPackOvervoltage, Sense::kPack, Stops::kCharge, 0.8f, [](V v, S s) {
     return v.pack_v - std::min(s.settings.pack_overvoltage_v(), s.series() * s.settings.cell_overvoltage_v());
   }},
  {Fault::kPackUndervoltage, Sense::kPack, Stops::kDischarge, 2, [](V v, S s) {
     const float limit_v = std::max(s.settings.pack_undervoltage_v(), s.series() * s.settings.cell_undervoltage_v());
     return only(!s.emergency, limit_v - v.pack_v);
   }},
  {Fault::kChargeCurrentSurge, Sense::kCurrent, Stops::kCharge, 0,
   [](V v, S s) { return v.current_a - 2 * s.settings.charge_overcurrent_a(); }},
  {Fault::kDischargeCurrentSurge, Sense::kCurrent, Stops::kDischarge, 0,
   [](V v, S s) { return -v.current_a - 2 * s.settings.discharge_overcurrent_a(); }},
  {Fault::kChargeOvercurrent, Sense::kCurrent, Stops::kCharge, kSetDelay,
   [](V v, S s) { return v.current_a - s.settings.charge_overcurrent_a(); }},
  {Fault::kDischargeOvercurrent, Sense::kCurrent, Stops::kDischarge, kSetDelay,
   [](V v, S s) { return -v.current_a - s.settings.discharge_overcurrent_a(); }},
  {Fault::kChargeTooHot, Sense::kCellProbes, Stops::kCharge, 2,
   [](V v, S s) { return v.cell_c.high - s.settings.charge_temperature_max_c(); }},
  {Fault::kChargeTooCold, Sense::kCellProbes, Stops::kCharge, 2,
   [](V v, S s) { return s.settings.charge_temperature_min_c() - v.cell_c.low; }},
  {Fault::kDischargeTooHot, Sense::kCellProbes, Stops::kDischarge, 2,
   [](V v, S s) { return v.cell_c.high - s.settings.discharge_temperature_max_c(); }},
  {Fault::kDischargeTooCold, Sense::kCellProbes, Stops::kDischarge, 2,
   [](V v, S s) { return s.settings.discharge_temperature_min_c() - v.cell_c.low; }},
  {Fault::kMosfetTooHot, Sense::kMosfetProbes, Stops::kBoth, 2,
   [](V v, S s) { return v.mosfet_c.high - s.settings.mosfet_temperature_max_c(); }},
  {Fault::kCellSpreadCharge, Sense::kCells, Stops::kCharge, 30,
   [](V v, S s) { return spread_excess(v, s, v.cells.high - s.settings.cell_overvoltage_release_v()); }},
  {Fault::kCellSpreadDischarge, Sense::kCells, Stops::kDischarge, 30,
   [](V v, S s) { return spread_excess(v, s, s.settings.cell_undervoltage_release_v() - v.cells.low); }},
});
// clang-format on

}  // namespace

std::span<const Promise> promises() { return kPromises; }

}  // namespace campaign
