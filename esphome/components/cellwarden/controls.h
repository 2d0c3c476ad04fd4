// The entities that people operate. Each runs a command, and shows what the device holds, not what was asked.
#pragma once

#include <cmath>
#include <cstring>
#include <string>

#include "esphome/core/defines.h"
#include "hub.h"
#ifdef USE_BUTTON
#include "esphome/components/button/button.h"
#endif
#ifdef USE_NUMBER
#include "esphome/components/number/number.h"
#endif
#ifdef USE_SELECT
#include "esphome/components/select/select.h"
#endif
#ifdef USE_SWITCH
#include "esphome/components/switch/switch.h"
#endif
#ifdef USE_TEXT
#include "console.h"
#include "esphome/components/text/text.h"
#endif

namespace esphome::cellwarden {

/// What the entities of one setting share. `index` is its row in the table.
class SettingControl : public Extension {
 public:
  explicit SettingControl(size_t index) : index_(index) {}

 protected:
  ~SettingControl() = default;
  float held() const { return hub().bms().settings().values[index_]; }
  bool configured() const { return hub().bms().configured(); }
  template <typename T>
  void ask_for(const T &value) {
    // After a refusal, the old value goes out again, so that the form jumps back to it.
    if (!hub().run(Line("apply_settings").set(cw::kSettings[index_].key, value)).accepted() && hub().started()) {
      on_settings();
    }
  }

 private:
  size_t index_;
};

#ifdef USE_NUMBER
class SettingNumber final : public number::Number, public SettingControl {
 public:
  using SettingControl::SettingControl;
  void on_settings() override { publish_state(configured() ? held() : NAN); }

 protected:
  void control(float value) override { ask_for(value); }
};
#endif

#ifdef USE_SELECT
class SettingSelect final : public select::Select, public SettingControl {
 public:
  using SettingControl::SettingControl;
  void on_settings() override {
    if (configured()) publish_state(static_cast<size_t>(held()));
  }

 protected:
  void control(size_t index) override { ask_for(std::string_view(option_at(index))); }
};
#endif

#ifdef USE_SWITCH
class SettingSwitch final : public switch_::Switch, public SettingControl {
 public:
  using SettingControl::SettingControl;
  void on_settings() override { publish_state(held() != 0.0f); }

 protected:
  void write_state(bool on) override { ask_for(std::string_view(on ? "true" : "false")); }
};

/// `what` is "charge", "discharge" or "balance".
class UserSwitch final : public switch_::Switch, public Extension {
 public:
  explicit UserSwitch(const char *what) : what_(what) {}
  void on_start() override {
    const cw::Status &status = hub().bms().status();
    requested_ = std::strcmp(what_, "charge") == 0      ? &status.charge.requested
                 : std::strcmp(what_, "discharge") == 0 ? &status.discharge.requested
                                                        : &status.balance.requested;
    publish_state(*requested_);
  }
  void after_step(const cw::Commands & /*commands*/, uint32_t /*dt_ms*/) override { publish_state(*requested_); }

 protected:
  void write_state(bool on) override {
    hub().run("switch", what_, on ? "on" : "off");
    if (requested_ != nullptr) publish_state(*requested_);
  }

 private:
  const char *what_;
  const bool *requested_ = nullptr;
};
#endif

#ifdef USE_BUTTON
class CommandButton final : public button::Button {
 public:
  CommandButton(Hub *hub, const char *line) : hub_(hub), line_(line) {}

 protected:
  void press_action() override { hub_->run(line_); }

 private:
  Hub *hub_;
  const char *line_;
};
#endif

#ifdef USE_TEXT
class CommandText final : public text::Text, public Extension {
 public:
  explicit CommandText(text_sensor::TextSensor *reply) : reply_(reply) {}
  void on_start() override {
    publish_state("");
    reply_->publish_state("");
  }

 protected:
  void control(const std::string &message) override { reply_->publish_state(console_.answer(hub(), message)); }

 private:
  text_sensor::TextSensor *reply_;
  Console console_;
};
#endif

}  // namespace esphome::cellwarden
