// The generator, alarms and load shedding, from conditions. `cellwarden rules` draws the same as a Petri net.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "conditions.h"
#include "generator.h"

namespace cw {

inline constexpr size_t kMaxConditions = 24;

/// In minutes of the day. The hours may run past midnight.
constexpr bool within_hours(int minute, int from, int to) {
  return from < to ? minute >= from && minute < to : minute >= from || minute < to;
}

/// It can stay in flash. A mask has a bit for each condition.
struct RuleSet {
  std::span<const Condition> conditions;
  uint32_t start_mask = 0, veto_mask = 0, alarm_mask = 0;
  std::span<const uint32_t> load_masks;  ///< The most important load first.
  GeneratorTimes generator;
  uint32_t lost_hold_ms = 0;
  uint32_t load_step_ms = 0;
};

class Rules {
 public:
  /// Vetoes start set, so that a restart cannot lift one. `rules` outlives this object.
  explicit Rules(const RuleSet &rules) : rules_(rules), set_(rules.veto_mask) {}

  /// `sensors` has a value for each condition, read only for those on Quantity::kSensor.
  void step(const Battery &battery, std::span<const float> sensors, bool quiet, uint32_t dt_ms);

  /// Refused under a veto.
  Verdict start_generator();
  void stop_generator() { generator_.stop_manually(); }
  /// Switched off, as for maintenance, it is under a veto.
  void enable_generator(bool enabled);
  /// It goes through warm-up again, if it is still wanted.
  void halt_generator() { generator_.halt(); }
  /// Until another alarm is raised. The relay stays on.
  void silence() { silenced_ = set_ & rules_.alarm_mask; }

  const Generator &generator() const { return generator_; }
  /// Why it runs or may not: a condition's name, "switched_off", "manual", "test_run", "minimum_run" or "none".
  const char *generator_reason() const;
  bool is_set(size_t condition) const { return (set_ >> condition & 1U) != 0; }
  uint32_t alarms() const { return set_ & rules_.alarm_mask; }
  bool buzzer() const { return (alarms() & ~silenced_) != 0; }
  bool load_on(size_t load) const { return load + shed_ < rules_.load_masks.size(); }

 private:
  const char *first_name(uint32_t mask) const;
  bool vetoed() const { return !enabled_ || (set_ & rules_.veto_mask) != 0; }
  void shed_loads(uint32_t dt_ms);

  const RuleSet &rules_;
  std::array<Stopwatch, kMaxConditions> timers_;
  Generator generator_;
  uint32_t set_, silenced_ = 0;
  uint32_t lost_ = 0;  ///< The conditions whose reading is lost.
  uint32_t load_wait_ms_ = 0;
  uint8_t shed_ = 0;  ///< How many of the least important loads are off.
  bool enabled_ = true;
};

}  // namespace cw
