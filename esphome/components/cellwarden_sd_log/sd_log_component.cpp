#include "sd_log_component.h"

#include <utility>

#include "esphome/core/hal.h"
#include "esphome/core/log.h"
#include "esphome/core/time.h"

namespace esphome::cellwarden_sd_log {
namespace {

using cw::sd_log::CardState;

const char *const TAG = "cellwarden_sd_log";

// Rows reach the card every 4 s, or sooner where the queue is half full.
constexpr uint32_t kTickMs = 100, kTicksBetweenWrites = 40;
constexpr uint32_t kLastWriteMs = 1000;
// Longer than the longest interval, so that a card which is stuck never seems to have caught up.
constexpr uint32_t kCaughtUpMs = 70000;

}  // namespace

void SdLog::on_start() {
  writer_.emplace(queue_, *slot_, hub().bms().layout());
  status_->publish_state(key(shown_));
  recorder_.note("start");
  const auto work = [](void *log) { static_cast<SdLog *>(log)->tick(); };
  using cellwarden::target::Urgency;
  if (!cellwarden::target::start_task("sd_log", Urgency::kLikeLoop, kTickMs, work, this)) state_ = CardState::kFailed;
}

void SdLog::on_settings() {
  std::array<char, 40> buffer;
  recorder_.note(cw::Text(buffer).add("settings revision=").number(hub().settings_revision()).view());
}

void SdLog::record(float current_a, uint32_t dt_ms) {
  last_step_at_ms_ = millis();
  if (!recorder_.advance(current_a, dt_ms)) return;
  const uint32_t unix_time = hub().unix_time();
  recorder_.write_row(hub().bms(), {unix_time, unix_time != 0 ? ESPTime::timezone_offset() : 0});
}

void SdLog::after_step(const cw::Commands & /*commands*/, uint32_t dt_ms) {
  record(hub().bms().status().pack.current_a, dt_ms);
  show_state(dt_ms);
}

void SdLog::show_state(uint32_t dt_ms) {
  // A card that hangs gives no error. It shows only in the rows that find no room.
  const bool losing = std::exchange(rows_lost_, recorder_.rows_lost()) != recorder_.rows_lost();
  const CardState written = state_;
  const bool complaining = written != CardState::kOk && written != CardState::kStarting;
  overrun_ = !keeping_up_.held(!losing, dt_ms, kCaughtUpMs) && !complaining && (overrun_ || losing);
  const CardState state = overrun_ ? CardState::kFailed : written;
  if (std::exchange(shown_, state) == state) return;
  ESP_LOGI(TAG, "SD card: %s", key(state));
  status_->publish_state(key(state));
  hub().bms().report(cw::Fault::kSdCard, complaining || overrun_);
}

void SdLog::on_suspend() {
  recorder_.note("stop");
  record(hub().bms().status().pack.current_a, std::max<uint32_t>(1, millis() - last_step_at_ms_));
  hurried_ = true;
  // The outputs are safe and no step is due, so this delays none.
  const auto writing = [this] { return state_ == CardState::kOk && queue_.begin() != queue_.end(); };
  for (const uint32_t since_ms = millis(); writing() && millis() - since_ms < kLastWriteMs;) delay(10);
}

void SdLog::on_resume() {
  recorder_.note("resume");
  recorder_.advance(cw::kUnknown, millis() - last_step_at_ms_);
}

bool SdLog::report(std::string_view topic, cellwarden::Json &json) {
  if (topic != "diagnostics") return false;
  json.text("sd_card", key(shown_)).integer("sd_rows_lost", recorder_.rows_lost());
  return true;
}

void SdLog::tick() {
  const bool filling = state_ == CardState::kOk && queue_.end() - queue_.begin() > cw::sd_log::RowQueue::kBytes / 2;
  if (!hurried_.exchange(false) && !filling && ++ticks_ < kTicksBetweenWrites) return;
  ticks_ = 0;
  state_ = writer_->drain();
}

}  // namespace esphome::cellwarden_sd_log
