#include "rules_component.h"

#include <utility>

namespace esphome::cellwarden_rules {
namespace {

constexpr uint32_t kIntervalMs = 1000;

/// Shows the names that `name_of` gives for 0 to `count`, or "none".
template <typename NameOf>
void show_names(text_sensor::TextSensor *sensor, size_t count, NameOf name_of) {
  std::array<char, 256> buffer;
  cw::Text text(buffer);
  for (size_t i = 0; i < count; i++) {
    if (const char *name = name_of(i)) text.add(text.view().empty() ? "" : ", ").add(name);
  }
  cellwarden_microgrid::show(sensor, text.view().empty() ? "none" : text.view());
}

}  // namespace

void RulesComponent::on_start() {
  if (generator_enabled_ == nullptr) return;
  generator_enabled_->add_on_state_callback([this](bool on) {
    rules_.enable_generator(on);
    // Someone may be about to work on the engine, and to cut the power first.
    if (!on) global_preferences->sync();
  });
  generator_enabled_->publish_state(generator_enabled_->get_initial_state_with_restore_mode().value_or(true));
}

void RulesComponent::after_step(const cw::Commands & /*commands*/, uint32_t dt_ms) {
  waited_ms_ = cw::add_ms(waited_ms_, dt_ms);
  if (waited_ms_ < kIntervalMs) return;
  const uint32_t elapsed_ms = std::exchange(waited_ms_, 0);
  const cw::Battery now = battery();
  if (now.starting) return;
  std::array<float, cw::kMaxConditions> values;
  for (size_t i = 0; i < sensors_.size(); i++) values[i] = sensors_[i].take(elapsed_ms, sensor_timeout_ms_);
  rules_.step(now, values, quiet(), elapsed_ms);
  // The load comes off before the engine stops.
  for (auto relay = relays_.rbegin(); relay != relays_.rend(); ++relay) relay->output->set_state(wanted(*relay));
  publish();
}

// Nothing could veto the generator now. Loads and alarms stay as they are.
void RulesComponent::on_unsupervised(const cw::Commands & /*commands*/) {
  for (auto relay = relays_.rbegin(); relay != relays_.rend(); ++relay) {
    if (relay->role == Role::kRun || relay->role == Role::kGeneratorLoad) relay->output->set_state(false);
  }
}

std::optional<cw::Verdict> RulesComponent::command(std::string_view name, std::string_view arguments) {
  if (name == "silence" && alarms_ != nullptr) {
    rules_.silence();
    return cw::Verdict();
  }
  if (name != "generator" || generator_state_ == nullptr) return {};
  const std::string_view what = cellwarden::take_word(arguments);
  if (what == "start" && arguments.empty()) return rules_.start_generator();
  if (what != "stop" || !arguments.empty()) return cw::Verdict("generator", "takes start or stop");
  rules_.stop_generator();
  return cw::Verdict();
}

bool RulesComponent::quiet() const {
#ifdef USE_TIME
  if (clock_ == nullptr) return false;
  const ESPTime now = clock_->now();
  return now.is_valid() && cw::within_hours(60 * now.hour + now.minute, quiet_from_, quiet_to_);
#else
  return false;
#endif
}

bool RulesComponent::wanted(const Relay &relay) const {
  switch (relay.role) {
    case Role::kRun:
      return rules_.generator().running();
    case Role::kGeneratorLoad:
      return rules_.generator().loaded();
    case Role::kAnyAlarm:
      return rules_.alarms() != 0;
    case Role::kBuzzer:
      return rules_.buzzer();
    case Role::kLoad:
      return rules_.load_on(relay.index);
    case Role::kCondition:
      break;
  }
  return rules_.is_set(relay.index);
}

void RulesComponent::publish() const {
  cellwarden_microgrid::show(generator_state_, key(rules_.generator().state()));
  cellwarden_microgrid::show(generator_reason_, rules_.generator_reason());
  show_names(alarms_, set_.conditions.size(),
             [this](size_t i) { return (rules_.alarms() >> i & 1U) != 0 ? set_.conditions[i].name : nullptr; });
  show_names(shed_loads_, load_names_.size(),
             [this](size_t i) { return rules_.load_on(i) ? nullptr : load_names_[i]; });
}

}  // namespace esphome::cellwarden_rules
