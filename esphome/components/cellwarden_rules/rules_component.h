// Wires the rules to ESPHome's outputs, sensors and clock, and gives them entities and commands.
#pragma once

#include <vector>

#include "esphome/components/button/button.h"
#include "esphome/components/cellwarden_microgrid/aged_sensor_component.h"
#include "esphome/components/cellwarden_microgrid/equipment_component.h"
#include "esphome/components/output/binary_output.h"
#include "esphome/components/switch/switch.h"
#include "esphome/components/text_sensor/text_sensor.h"
#include "esphome/core/defines.h"
#include "rules.h"
#ifdef USE_TIME
#include "esphome/components/time/real_time_clock.h"
#endif

namespace esphome::cellwarden_rules {

/// What an output follows.
enum class Role : uint8_t { kRun, kGeneratorLoad, kAnyAlarm, kBuzzer, kLoad, kCondition };

class EnableSwitch final : public switch_::Switch {
 protected:
  void write_state(bool on) override { publish_state(on); }
};

class RulesComponent final : public cellwarden_microgrid::Equipment {
 public:
  RulesComponent(const cw::RuleSet &set, uint32_t sensor_timeout_ms)
      : set_(set), rules_(set), sensors_(set.conditions.size()), sensor_timeout_ms_(sensor_timeout_ms) {}

  /// `index` is the number of the load or condition.
  void add_relay(Role role, uint8_t index, output::BinaryOutput *output) { relays_.push_back({output, role, index}); }
  void add_load_name(const char *name) { load_names_.push_back(name); }
  cellwarden_microgrid::AgedSensor &sensor(size_t condition) { return sensors_[condition]; }
  void set_generator_state(text_sensor::TextSensor *sensor) { generator_state_ = sensor; }
  void set_generator_reason(text_sensor::TextSensor *sensor) { generator_reason_ = sensor; }
  void set_generator_enabled(switch_::Switch *enabled) { generator_enabled_ = enabled; }
  void set_alarms(text_sensor::TextSensor *sensor) { alarms_ = sensor; }
  void set_shed_loads(text_sensor::TextSensor *sensor) { shed_loads_ = sensor; }
#ifdef USE_TIME
  /// In minutes of the local day.
  void set_quiet_hours(time::RealTimeClock *clock, int from, int to) {
    clock_ = clock;
    quiet_from_ = from;
    quiet_to_ = to;
  }
#endif

  void on_start() override;
  void after_step(const cw::Commands &commands, uint32_t dt_ms) override;
  void on_unsupervised(const cw::Commands &commands) override;
  void on_resume() override { rules_.halt_generator(); }
  std::optional<cw::Verdict> command(std::string_view name, std::string_view arguments) override;

 private:
  struct Relay {
    output::BinaryOutput *output;
    Role role;
    uint8_t index;
  };

  bool quiet() const;
  bool wanted(const Relay &relay) const;
  void publish() const;

  const cw::RuleSet &set_;
  cw::Rules rules_;
  std::vector<Relay> relays_;
  std::vector<const char *> load_names_;
  std::vector<cellwarden_microgrid::AgedSensor> sensors_;
  text_sensor::TextSensor *generator_state_ = nullptr, *generator_reason_ = nullptr;
  text_sensor::TextSensor *alarms_ = nullptr, *shed_loads_ = nullptr;
  switch_::Switch *generator_enabled_ = nullptr;
#ifdef USE_TIME
  time::RealTimeClock *clock_ = nullptr;
  int quiet_from_ = 0, quiet_to_ = 0;
#endif
  uint32_t sensor_timeout_ms_;
  uint32_t waited_ms_ = 0;
};

class CommandButton final : public button::Button {
 public:
  CommandButton(const RulesComponent *rules, const char *line) : rules_(rules), line_(line) {}

 protected:
  void press_action() override { rules_->hub().run(std::string_view(line_)); }

 private:
  const RulesComponent *rules_;
  const char *line_;
};

}  // namespace esphome::cellwarden_rules
