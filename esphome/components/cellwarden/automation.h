// What ESPHome automations use: the hub's triggers, and its actions and conditions.
#pragma once

#include <string>
#include <utility>

#include "esphome/core/helpers.h"
#include "hub.h"

namespace esphome::cellwarden {

class Triggers final : public Extension {
 public:
  template <typename F>
  void add_on_warning(F &&callback) {
    warning_.add(std::forward<F>(callback));
  }
  template <typename F>
  void add_on_trip(F &&callback) {
    trip_.add(std::forward<F>(callback));
  }
  template <typename F>
  void add_on_fault_cleared(F &&callback) {
    cleared_.add(std::forward<F>(callback));
  }
  template <typename F>
  void add_on_settings(F &&callback) {
    settings_.add(std::forward<F>(callback));
  }
  template <typename F>
  void add_on_full(F &&callback) {
    full_.add(std::forward<F>(callback));
  }

  void on_start() override { was_full_ = hub().bms().gauge().status().full; }
  void on_fault(const cw::FaultEvent &event) override {
    FaultCallbacks &callbacks = event.severity == cw::Severity::kTrip      ? trip_
                                : event.severity == cw::Severity::kWarning ? warning_
                                                                           : cleared_;
    callbacks.call(cw::info(event.fault).key, event.source, event.value, event.limit);
  }
  void after_step(const cw::Commands & /*commands*/, uint32_t /*dt_ms*/) override {
    // Settings are compared here, not followed in `on_settings`, so an automation that changes them cannot recurse.
    const float revision = hub().settings_revision();
    if (revision >= 0.0f && std::exchange(revision_, revision) != revision) settings_.call();
    const bool full = hub().bms().gauge().status().full;
    if (!std::exchange(was_full_, full) && full) full_.call();
  }

 private:
  using FaultCallbacks = CallbackManager<void(std::string, int, float, float)>;
  FaultCallbacks warning_, trip_, cleared_;
  CallbackManager<void()> settings_, full_;
  float revision_ = -1.0f;
  bool was_full_ = false;
};

}  // namespace esphome::cellwarden
