// What ESPHome automations use: the hub's triggers. Its actions and conditions call the hub itself.
#pragma once

#include <string>
#include <utility>

#include "esphome/core/helpers.h"
#include "hub.h"

namespace esphome::cellwarden {

class Triggers final : public Extension {
 public:
  /// The fault's key, its cell or probe, its value and its limit.
  using FaultCallbacks = CallbackManager<void(std::string, int, float, float)>;
  FaultCallbacks warning, trip, fault_cleared;
  CallbackManager<void()> settings, full;

  void on_start() override { was_full_ = hub().bms().gauge().status().full; }
  void on_fault(const cw::FaultEvent &event) override {
    FaultCallbacks &callbacks = event.severity == cw::Severity::kTrip      ? trip
                                : event.severity == cw::Severity::kWarning ? warning
                                                                           : fault_cleared;
    callbacks.call(cw::info(event.fault).key, event.source, event.value, event.limit);
  }
  void after_step(const cw::Commands & /*commands*/, uint32_t /*dt_ms*/) override {
    // Settings are compared here, not followed in `on_settings`, so an automation that changes them cannot recurse.
    const float revision = hub().settings_revision();
    if (revision >= 0.0f && std::exchange(revision_, revision) != revision) settings.call();
    const bool is_full = hub().bms().gauge().status().full;
    if (!std::exchange(was_full_, is_full) && is_full) full.call();
  }

 private:
  float revision_ = -1.0f;
  bool was_full_ = false;
};

}  // namespace esphome::cellwarden
