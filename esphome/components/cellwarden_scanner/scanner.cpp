#include "scanner.h"

#include <cmath>

namespace cw {
namespace {

// A cell is the difference of two taps read at different times, so a load step between them lands on that one cell,
// multiplied by the number of cells below it. Taps are therefore read up the stack and down again: the mean cancels a
// steady drift, and a scan in which the two readings differ is dropped.
constexpr float kTapAgreementV = 0.03f;
/// Ripple that never ends must not blind the protection.
constexpr uint8_t kMostSkippedScans = 3;
/// One lost transfer on the converter's bus should not cost a cell its reading.
constexpr uint8_t kMostRetries = 1;

}  // namespace

int Scanner::stop_count() const { return config_.front_end == FrontEnd::kStacked ? 2 * config_.cells : config_.cells; }

int Scanner::cell_at(int stop) const { return stop < config_.cells ? stop : 2 * config_.cells - 1 - stop; }

void Scanner::move_to(int stop) {
  stop_ = stop;
  selected_ms_ = 0;
  discarded_ = retries_ = 0;
  port_.select(cell_at(stop));
}

void Scanner::poll(uint32_t dt_ms) {
  scan_ms_ = add_ms(scan_ms_, dt_ms);
  selected_ms_ = add_ms(selected_ms_, dt_ms);
  if (stop_ < 0) {
    if (scan_ms_ < config_.period_ms || config_.cells == 0) return;
    scan_ms_ = 0;
    moved_ = false;
    move_to(0);
    return;
  }
  // A millisecond clock can tick just after the switch, so one more tick must pass.
  if (selected_ms_ <= config_.settle_ms) return;
  const float input_v = port_.sample(cell_at(stop_));
  if (std::isnan(input_v) ? retries_++ < kMostRetries : discarded_++ < config_.discard) return;
  take(input_v >= config_.min_input_v && input_v <= config_.max_input_v ? input_v : kUnknown);
  if (stop_ + 1 < stop_count()) {
    move_to(stop_ + 1);
    return;
  }
  stop_ = -1;
  if (config_.front_end == FrontEnd::kStacked) publish_taps();
}

void Scanner::take(float input_v) {
  const int cell = cell_at(stop_);
  const float volts = input_v * config_.gain[cell];
  if (config_.front_end == FrontEnd::kSubtractor) {
    port_.publish(cell, volts + config_.offset_v);
  } else if (stop_ < config_.cells) {
    tap_v_[cell] = volts;
  } else {
    moved_ = moved_ || std::fabs(volts - tap_v_[cell]) > kTapAgreementV;
    tap_v_[cell] = 0.5f * (tap_v_[cell] + volts);
  }
}

void Scanner::publish_taps() {
  if (moved_ && skipped_scans_ < kMostSkippedScans) {
    skipped_scans_++;
    return;
  }
  skipped_scans_ = 0;
  for (int i = 0; i < config_.cells; i++) port_.publish(i, tap_v_[i] - (i > 0 ? tap_v_[i - 1] : 0.0f));
}

}  // namespace cw
