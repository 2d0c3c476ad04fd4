// Records in the control loop, and writes from another task.
#pragma once

#include <atomic>
#include <optional>

#include "card_component.h"
#include "esphome/components/cellwarden/hub.h"
#include "recorder.h"

namespace esphome::cellwarden_sd_log {

class SdLog final : public cellwarden::Extension {
 public:
  SdLog(Slot *slot, uint32_t interval_ms, text_sensor::TextSensor *status)
      : slot_(slot), status_(status), recorder_(queue_, interval_ms) {}

  void on_start() override;
  void on_settings() override;
  void after_step(const cw::Commands &commands, uint32_t dt_ms) override;
  void on_fault(const cw::FaultEvent &event) override { recorder_.note(event); }
  void on_suspend() override;
  void on_resume() override;
  bool report(std::string_view topic, cellwarden::Json &json) override;

 private:
  void record(float current_a, uint32_t dt_ms);
  void show_state(uint32_t dt_ms);
  /// On the writer's task.
  void tick();

  Slot *slot_;
  text_sensor::TextSensor *status_;
  cw::sd_log::RowQueue queue_;
  cw::sd_log::Recorder recorder_;
  std::optional<cw::sd_log::Writer> writer_;
  std::atomic<cw::sd_log::CardState> state_{cw::sd_log::CardState::kStarting};
  std::atomic<bool> hurried_{true};
  cw::sd_log::CardState shown_ = cw::sd_log::CardState::kStarting;
  uint32_t last_step_at_ms_ = 0, rows_lost_ = 0;
  cw::Stopwatch keeping_up_;
  bool overrun_ = false;
  uint32_t ticks_ = 0;
};

}  // namespace esphome::cellwarden_sd_log
