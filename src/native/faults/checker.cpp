#include "checker.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace campaign {
namespace {

/// Bleeding disturbs readings for one turn: a short one near a voltage limit, otherwise a long one.
constexpr uint32_t kShortTurnMs = 700, kLongTurnMs = 3000;
constexpr uint32_t kStartGraceMs = 10000;
/// A trip must come this soon after its cause was last near, or a sensor last at fault.
constexpr uint32_t kCauseMs = 15000, kUnsoundMs = 35000;

struct Pace {
  size_t most;
  uint64_t within_ms;
};
constexpr Pace kBlockPace{5, 120000}, kSwitchPace{6, 30000};

bool too_often(std::deque<uint64_t> &times, uint64_t now_ms, Pace pace) {
  times.push_back(now_ms);
  while (times.front() + pace.within_ms < now_ms) times.pop_front();
  return times.size() > pace.most;
}

}  // namespace

void Checker::violate(const char *rule, const std::string &detail) {
  if (std::ranges::find(outcome.violations, rule, &Violation::rule) != outcome.violations.end()) return;
  outcome.violations.push_back({rule, detail, plant_.time_ms});
}

void Checker::note_start(bool afresh) {
  started_ms_ = plant_.time_ms;
  stepped_ = scanned_ = false;
  riding_ = !afresh && rig_.outputs().discharge_switch;
  ways_[0].allowed = ways_[0].switch_on = false;
  ways_[1].allowed = ways_[1].switch_on = riding_;
  for (Way &way : ways_) way.open_ms = 0;
  for (Clock &clock : clocks_) clock.beyond_ms = 0;
  note_command();
  if (afresh) {
    frozen_ = {};
    current_sampled_ms_ = plant_.time_ms;
    emergency_until_ms_ = 0;
  }
  for (size_t i = 0; i < clocks_.size(); i++) {
    clocks_[i].tripped = rig_.bms().faults().severity(promises()[i].fault) == cw::Severity::kTrip;
  }
}

bool Checker::sensors_sound() const {
  const auto sound = [](const cw::sim::Sensor &sensor) { return is_sound(sensor.defects); };
  const auto tight = [](float volts) { return volts == 0.0f; };
  return std::ranges::all_of(plant_.sensors, sound) && std::ranges::all_of(plant_.defects.loose_wire_v, tight) &&
         plant_.defects.stuck_bleeders == 0;
}

void Checker::watch_controller(uint32_t dt_ms) {
  const cw::Layout &layout = story_.spec.layout;
  const cw::Status &status = rig_.bms().status();
  outcome.steps++;
  stepped_ = true;
  published_ = published_view(plant_, story_.chemistry);
  frozen_.step(plant_, published_, plant_.time_ms < bleeding_until_ms_, dt_ms);
  if (!sensors_sound()) unsound_until_ms_ = plant_.time_ms + kUnsoundMs;
  scanned_ = scanned_ || !(published_.cell_missing || published_.pack_missing || published_.current_missing ||
                           published_.probe_missing);
  if (!scanned_ && (rig_.outputs().charge_switch || (rig_.outputs().discharge_switch && !riding_))) {
    violate("start", "a switch is on before one whole scan");
  }
  const uint32_t open_ms = cw::add_ms(layout.switch_open_ms + cw::kStepMs, current_lag_ms());
  const Scene scene{
      .settings = rig_.bms().settings(),
      .layout = layout,
      .chemistry = info(story_.chemistry),
      .starting = !scanned_ && plant_.time_ms <= started_ms_ + layout.temperature_timeout_ms + kStartGraceMs,
      .emergency = plant_.time_ms < emergency_until_ms_,
      .charge_open = ways_[0].open_ms >= open_ms,
      .discharge_open = ways_[1].open_ms >= open_ms,
      .voltage_frozen = frozen_.voltage(),
      .current_frozen = frozen_.current()};
  for (size_t i = 0; i < clocks_.size(); i++) {
    check_promise(promises()[i], clocks_[i], scene, dt_ms);
    check_cause(promises()[i], clocks_[i], scene);
  }
  check_chatter(ways_[0], openings_[0], status.charge, rig_.outputs().charge_switch);
  check_chatter(ways_[1], openings_[1], status.discharge, rig_.outputs().discharge_switch);
  hold_asked_ = false;
  stalled_turn_ms_ = 0;
  check_bleeders();
  // This warning stops the sparing of diodes, so a false one does harm.
  if (unsound_until_ms_ == 0 && rig_.bms().faults().severity(cw::Fault::kCurrentReversed) != cw::Severity::kNone) {
    violate("trip without cause", "current_reversed");
  }
}

/// A sample may be the mean since the one before it, however late it comes. Only an outage is not counted.
uint32_t Checker::current_lag_ms() {
  const uint32_t age_ms = plant_.readings().current_a.age_ms;
  if (age_ms + current_sampled_ms_ < plant_.time_ms) {
    const uint64_t sampled_ms = plant_.time_ms - age_ms;
    const uint64_t gap_ms = sampled_ms - std::exchange(current_sampled_ms_, sampled_ms);
    current_gap_ms_ = gap_ms <= story_.spec.layout.current_timeout_ms ? static_cast<uint32_t>(gap_ms) : current_gap_ms_;
  }
  return cw::add_ms(age_ms, std::max(current_gap_ms_, story_.spec.current_sensor.period_ms));
}

uint32_t Checker::bleeding_allowance_ms(Sense sense) const {
  const cw::Layout &layout = story_.spec.layout;
  const auto bled = [&](int cell) {
    return cell >= 0 && cell < layout.series && plant_.time_ms < bled_until_ms_[cell];
  };
  const bool any = plant_.time_ms < bleeding_until_ms_;
  const uint32_t pause_ms = layout.bleed_settle_ms + story_.spec.cell_sensor.period_ms;
  if (sense == Sense::kCells) return any ? kLongTurnMs + pause_ms : 0;
  // A neighbour's bleeding raises a cell's reading and its own lowers it, so those readings prove nothing.
  for (int i = 0; sense == Sense::kCellHealth && i < layout.series; i++) {
    if (std::isnan(published_.cell_v[i]) && (bled(i - 1) || bled(i) || bled(i + 1))) return kShortTurnMs + pause_ms;
  }
  // The last reading of a sensor that has fallen silent is as disturbed as it was when it was taken.
  const auto allowance_ms = [&](int cell, int by) {
    const uint32_t overdue_ms =
        cw::subtract_ms(plant_.sensors[cell].reading().age_ms, story_.spec.cell_sensor.period_ms);
    const bool disturbed = by >= 0 && by < layout.series && plant_.time_ms < bled_until_ms_[by] + overdue_ms;
    return disturbed && bled_until_ms_[by] != 0 ? kShortTurnMs + pause_ms + overdue_ms : 0;
  };
  const int high = published_.cells.high_at;
  if (sense == Sense::kHighCell) return std::max(allowance_ms(high, high - 1), allowance_ms(high, high + 1));
  if (sense == Sense::kLowCell) return allowance_ms(published_.cells.low_at, published_.cells.low_at);
  return sense == Sense::kPack && !layout.has_pack_voltage && any ? kShortTurnMs + pause_ms : 0;
}

void Checker::check_promise(const Promise &promise, Clock &clock, const Scene &scene, uint32_t dt_ms) {
  const float seen = promise.excess(published_, scene);
  if (!(seen >= 0.0f)) {
    // A missing reading is no sign that the danger has passed.
    const bool on_cells = promise.sense == Sense::kHighCell || promise.sense == Sense::kLowCell;
    const bool partial = (on_cells && published_.cells.partial) ||
                         (promise.sense == Sense::kCellProbes && published_.cell_c.partial) ||
                         (promise.sense == Sense::kMosfetProbes && published_.mosfet_c.partial);
    if (!partial && !std::isnan(seen)) clock.beyond_ms = clock.excused_ms = 0;
    return;
  }
  const cw::Status &status = rig_.bms().status();
  const bool kept = promise.stops == Stops::kNothingButAlarms
                        ? rig_.bms().faults().severity(promise.fault) == cw::Severity::kTrip
                        : (promise.stops == Stops::kDischarge || !status.charge.allowed) &&
                              (promise.stops == Stops::kCharge || !status.discharge.allowed);
  // A reading first seen after a stall has not been there for all of it.
  clock.beyond_ms = kept ? 0 : clock.beyond_ms > 0 ? clock.beyond_ms + dt_ms : cw::kStepMs;
  if (const uint32_t allowance_ms = bleeding_allowance_ms(promise.sense); allowance_ms > 0) {
    clock.excused_ms = std::max(clock.excused_ms, allowance_ms + stalled_turn_ms_);
  }
  const uint32_t delay_ms = cw::to_ms(promise.delay_s < 0.0f ? scene.settings.overcurrent_delay_s() : promise.delay_s);
  if (clock.beyond_ms >= delay_ms + cw::kStepMs + clock.excused_ms) {
    violate("late trip", std::string(info(promise.fault).key) + " is due after " + std::to_string(delay_ms) + " ms");
  }
}

float Checker::tolerance(Sense sense) const {
  const cw::sim::PlantSpec &spec = story_.spec;
  if (is_health(sense)) return 0.0f;
  if (sense == Sense::kCurrent) return error_bound(spec.current_sensor);
  if (sense == Sense::kCellProbes || sense == Sense::kMosfetProbes) return error_bound(spec.probe_sensor);
  const float cell_v = std::max(error_bound(spec.cell_sensor), error_bound(spec.pack_sensor) / spec.layout.series);
  return cell_v * (sense == Sense::kPack    ? static_cast<float>(spec.layout.series)
                   : sense == Sense::kCells ? 2.0f
                                            : 1.0f);
}

void Checker::check_cause(const Promise &promise, Clock &clock, const Scene &scene) {
  // Start-up and emergency discharge can excuse a missing trip. They do not make one false.
  Scene plain = scene;
  plain.emergency = plain.starting = false;
  plain.charge_open = stuck(ways_[0]);
  plain.discharge_open = stuck(ways_[1]);
  const bool just_set = new_limits_ms_ > 0 && plant_.time_ms <= new_limits_ms_ + cw::kStepMs;
  float excess = promise.excess(is_health(promise.sense) ? published_ : truth_, plain);
  if (just_set) excess = std::fmax(excess, promise.excess(published_, plain));
  if (excess >= -tolerance(promise.sense)) clock.near_until_ms = plant_.time_ms + kCauseMs;
  const bool tripped = rig_.bms().faults().severity(promise.fault) == cw::Severity::kTrip;
  if (std::exchange(clock.tripped, tripped) || !tripped) return;
  const std::string key = info(promise.fault).key;
  outcome.trips.insert(key);
  const bool caused = plant_.time_ms < clock.near_until_ms;
  // This one latches, and sends its owner to replace a cell.
  const bool misread = promise.fault == cw::Fault::kCellDead && !(promise.excess(published_, scene) >= 0.0f) &&
                       !(truth_.cells.low <= scene.chemistry.dead_v + tolerance(promise.sense));
  if (story_.healthy) {
    violate("healthy pack trips", key);
  } else if (!caused && (misread || plant_.time_ms >= unsound_until_ms_)) {
    violate("trip without cause", key);
  }
}

void Checker::check_chatter(Way &way, Openings &openings, const cw::Path &path, bool switch_on) {
  const bool by_itself = path.reason == cw::Reason::kFault || (path.reason == cw::Reason::kHeld && !hold_asked_);
  if (way.allowed && by_itself && too_often(openings.blocks, plant_.time_ms, kBlockPace)) {
    violate("chatter", std::string(way.name) + " is blocked again and again, now by " + reason_key(path));
  }
  if (way.switch_on && !switch_on && too_often(openings.switches, plant_.time_ms, kSwitchPace)) {
    violate("chatter", std::string("the ") + way.name + " switch opens again and again");
  }
  way.allowed = path.allowed;
  way.switch_on = switch_on;
}

void Checker::watch_totals(const cw::Totals &totals) {
  if (totals.charge_in_uah < totals_.charge_in_uah || totals.charge_out_uah < totals_.charge_out_uah ||
      totals.energy_in_uwh < totals_.energy_in_uwh || totals.energy_out_uwh < totals_.energy_out_uwh) {
    violate("totals fall", "a published total is lower than before");
  }
  totals_ = totals;
}

void Checker::expect_recovery() {
  for (const cw::Path &path : {rig_.bms().status().charge, rig_.bms().status().discharge}) {
    if (!path.allowed && path.reason != cw::Reason::kHeld) violate("no recovery", reason_key(path));
  }
}

}  // namespace campaign
