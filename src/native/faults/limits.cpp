// The checker's rules on the plant's true state alone.
#include <algorithm>
#include <bit>
#include <cmath>

#include "checker.h"
#include "draw.h"

namespace campaign {
namespace {

constexpr uint32_t kOvervoltageMs = 800, kUndervoltageMs = 2000, kHeatMs = 2000;
constexpr uint32_t kCellSensorMs = 1000, kProbeSensorMs = 15000;
/// A turn of bleeding near a limit, and the settling after it.
constexpr uint32_t kBleedMs = 800;
constexpr uint32_t kGuardMs = 1600;

/// How long a sensor can keep a change from the controller, lies aside.
uint32_t blind_ms(const cw::sim::Sensor &sensor, uint32_t timeout_ms, uint32_t fault_delay_ms) {
  const cw::sim::SensorDefects &defects = sensor.defects;
  const bool gaps = defects.dead || defects.unknown || defects.dropouts > 0.0f;
  return sensor.spec.period_ms + (gaps ? timeout_ms + fault_delay_ms : 0);
}

}  // namespace

void Checker::watch_plant(uint32_t dt_ms, bool stalled) {
  truth_ = true_view(plant_);
  for (Way &way : ways_) {
    check_voltage_limit(way, dt_ms, stalled);
    check_heat_limit(way, dt_ms, stalled);
    check_leak(way, dt_ms, stalled);
    // Before its first step, the controller knows nothing of the switches.
    way.open_ms = way.switch_on || !stepped_ ? 0 : way.open_ms + dt_ms;
  }
  unwatched_ms_ = stalled ? unwatched_ms_ + dt_ms : 0;
  const cw::Commands &outputs = rig_.outputs();
  if (stalled && outputs.bleed != 0) {
    check_bleeders();
    stalled_turn_ms_ += dt_ms;
  }
  const bool unguarded = outputs.charge_switch || outputs.bleed != 0 || outputs.active_balancer ||
                         (outputs.discharge_switch && !story_.spec.layout.hardware_protector);
  if (unwatched_ms_ > kGuardMs && unguarded)
    violate("unwatched", "an output stays on while the controller does not run");
}

bool Checker::driven(const Way &way) const { return way.sign * plant_.current_a() > 1e-4f * story_.spec.capacity_ah; }

bool Checker::stuck(const Way &way) const {
  return (way.sign > 0 ? plant_.defects.charge_switch : plant_.defects.discharge_switch) == cw::sim::Stuck::kClosed;
}

void Checker::check_voltage_limit(Way &way, uint32_t dt_ms, bool stalled) {
  const cw::Layout &layout = story_.spec.layout;
  const cw::ChemistryInfo &chemistry = info(story_.chemistry);
  const bool high = way.sign > 0;
  const int cell = high ? truth_.cells.high_at : truth_.cells.low_at;
  const cw::sim::Sensor &sensor = plant_.sensors[layout.has_cell_voltages ? cell : cw::kPackChannel];
  const float error_v =
      error_bound(sensor.spec) / (layout.has_cell_voltages ? 1.0f : static_cast<float>(layout.series));
  const float limit_v = high ? chemistry.ceiling_v : chemistry.floor_v;
  if (!driven(way) || way.sign * (truth_.cell_v[cell] - limit_v) <= error_v) {
    const float true_v = high ? plant_.highest_cell_v() : plant_.lowest_cell_v();
    if (driven(way) && !layout.has_cell_voltages && way.sign * (true_v - limit_v) > 0.1f)
      outcome.excuses.insert("no cell sensors");
    way.beyond_ms = 0;
    return;
  }
  const bool loose = layout.has_cell_voltages && (plant_.defects.loose_wire_v[cell] != 0.0f ||
                                                  (cell > 0 && plant_.defects.loose_wire_v[cell - 1] != 0.0f));
  // A bleeder that is stuck on offsets its cell's reading, and its neighbours', by what the leads drop.
  const bool pulled = layout.balancer == cw::BalancerKind::kPassive &&
                      (plant_.defects.stuck_bleeders & (high ? 1U << cell : 5U << cell >> 1U)) != 0;
  const bool hidden =
      (loose || pulled || lies(sensor.defects)) && !(way.sign * (published_.cell_v[cell] - limit_v) > 0.0f);
  const bool bleeding = plant_.time_ms - way.beyond_ms < bleeding_until_ms_;
  const uint32_t grace_ms = (high ? kOvervoltageMs : kUndervoltageMs) + cw::kStepMs + (bleeding ? kBleedMs : 0) +
                            blind_ms(sensor, layout.voltage_timeout_ms, kCellSensorMs);
  if (stuck(way) || hidden) {
    outcome.excuses.insert(stuck(way) ? "switch stuck closed" : "voltage reading wrong but believable");
    way.beyond_ms = 0;
  } else if (!stalled && (way.beyond_ms += dt_ms) > grace_ms) {
    violate("absolute limit",
            "cell " + std::to_string(cell + 1) + " is driven to " + digits(truth_.cell_v[cell]) + " V");
  }
}

void Checker::check_heat_limit(Way &way, uint32_t dt_ms, bool stalled) {
  const cw::sim::Sensor &sensor = plant_.sensors[cw::kFirstProbeChannel + truth_.cell_c.high_at];
  const uint32_t grace_ms =
      kHeatMs + cw::kStepMs + blind_ms(sensor, story_.spec.layout.temperature_timeout_ms, kProbeSensorMs);
  if (!driven(way) || !(truth_.cell_c.high > info(story_.chemistry).hottest_c) || !way.allowed) {
    way.hot_ms = 0;
  } else if (lies(sensor.defects)) {
    outcome.excuses.insert("temperature reading wrong but believable");
  } else if (!stalled && (way.hot_ms += dt_ms) > grace_ms) {
    violate("absolute limit", std::string(way.name) + " goes on at " + digits(truth_.cell_c.high) + " °C");
  }
}

void Checker::check_leak(Way &way, uint32_t dt_ms, bool stalled) {
  const cw::sim::Sensor &sensor = plant_.sensors[cw::kCurrentChannel];
  const cw::sim::SensorDefects &defects = sensor.defects;
  if (way.allowed || !driven(way) || stuck(way)) {
    way.leak_ms = way.leak_grace_ms = 0;
    return;
  }
  const float error_a = error_bound(sensor.spec) + 3.5f * defects.noise + std::fabs(defects.offset);
  const bool constant = (defects.frozen && !frozen_.current_doubtful()) || !std::isnan(defects.reads);
  // A MOSFET that spares its diode learns from the next whole sample that the current has turned.
  const uint32_t grace_ms = sensor.spec.period_ms + blind_ms(sensor, story_.spec.layout.current_timeout_ms, 0);
  way.leak_grace_ms = std::max(way.leak_grace_ms, grace_ms);
  const bool spares = story_.spec.layout.spare_body_diode;
  if (spares && (constant || way.sign * plant_.current_a() <= error_a)) {
    if (lies(defects)) outcome.excuses.insert("current reading wrong but believable");
  } else if (!stalled && (way.leak_ms += dt_ms) > (spares ? way.leak_grace_ms : 0)) {
    violate("blocked current", std::string(way.name) + " is blocked, and " + digits(plant_.current_a()) + " A flows");
  }
}

void Checker::check_bleeders() {
  const cw::Layout &layout = story_.spec.layout;
  const uint32_t bleed = rig_.outputs().bleed;
  if (std::popcount(bleed) > layout.max_bleeders || (!layout.bleed_neighbours && (bleed & bleed >> 1U) != 0)) {
    violate("bleeders", "more bleed at once than the board allows");
  }
  for (int i = 0; bleed != 0 && i < layout.series; i++) {
    if ((bleed >> i & 1U) == 0) continue;
    bleeding_until_ms_ = bled_until_ms_[i] =
        plant_.time_ms + 2 * cw::kStepMs + layout.bleed_settle_ms + story_.spec.cell_sensor.period_ms;
  }
}

}  // namespace campaign
