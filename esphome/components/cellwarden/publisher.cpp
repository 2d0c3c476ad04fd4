#include "publisher.h"

#include <array>
#include <cmath>
#include <utility>

#include "esphome/core/helpers.h"

namespace esphome::cellwarden {
namespace {

constexpr uint8_t kCallsBetweenLooks = 10;

Change judge(float shown, float value, const Thresholds &thresholds, bool hurried) {
  // An unknown value is never left looking known. The way back waits its turn, in case it comes and goes.
  if (std::isnan(value)) return std::isnan(shown) ? Change::kNone : Change::kUrgent;
  if (std::isnan(shown)) return hurried ? Change::kUrgent : Change::kJump;
  if (value == shown) return Change::kNone;
  if (thresholds.is_limit && (value == 0.0f || shown == 0.0f)) return Change::kUrgent;
  // Both are rounded, so a difference of exactly one step may come out a hair short.
  const float difference = std::fabs(value - shown) * 1.01f;
  if (difference < thresholds.step) return Change::kSlight;
  const bool pressing = hurried || difference >= thresholds.jump || (thresholds.is_limit && value < shown);
  return pressing ? Change::kJump : Change::kStep;
}

}  // namespace

void Publisher::add(sensor::Sensor *entity, SensorKey key, uint8_t n, uint32_t every_ms, Thresholds thresholds) {
  const float scale = std::pow(10.0f, static_cast<float>(entity->get_accuracy_decimals()));
  numbers_.push_back({entity, Pace(every_ms), thresholds, scale, cw::kUnknown, key, n});
}

void Publisher::add(binary_sensor::BinarySensor *entity, BinarySensorKey key, uint32_t every_ms) {
  flags_.push_back({entity, Pace(every_ms), key, false});
}

void Publisher::add(text_sensor::TextSensor *entity, TextSensorKey key, uint32_t every_ms, bool is_detail) {
  words_.push_back({entity, Pace(every_ms), key, is_detail, 0});
}

void Publisher::publish(const View &view, uint32_t dt_ms) {
  waited_ms_ = cw::add_ms(waited_ms_, dt_ms);
  const bool hurried = std::exchange(hurried_, false);
  if (publish_flags(view, dt_ms) || hurried || ++calls_ >= kCallsBetweenLooks) {
    publish_numbers(view, hurried);
    publish_words(view);
    waited_ms_ = calls_ = 0;
  }
  first_ = false;
}

bool Publisher::publish_flags(const View &view, uint32_t dt_ms) {
  bool any = false;
  for (Flag &flag : flags_) {
    flag.pace.wait(dt_ms);
    const bool value = view.read(flag.key);
    if (!first_ && !flag.pace.admits(value != flag.shown ? Change::kJump : Change::kNone)) continue;
    flag.entity->publish_state(flag.shown = value);
    any = true;
  }
  return any;
}

void Publisher::publish_numbers(const View &view, bool hurried) {
  for (Number &number : numbers_) {
    number.pace.wait(waited_ms_);
    // Adding zero turns -0 into 0.
    const float value = std::round(view.read(number.key, number.n) * number.scale) / number.scale + 0.0f;
    const Change change = judge(number.shown, value, number.thresholds, hurried);
    if (first_ || number.pace.admits(change)) number.entity->publish_state(number.shown = value);
  }
}

void Publisher::publish_words(const View &view) {
  std::array<char, 256> buffer;
  bool news = false;
  for (Words &words : words_) {
    words.pace.wait(waited_ms_);
    cw::Text text(buffer);
    const uint32_t hash = fnv1_hash(view.read(words.key, text).c_str());
    const Change change = words.is_detail && !news ? Change::kStep : Change::kJump;
    if (!first_ && !words.pace.admits(hash != words.shown_hash ? change : Change::kNone)) continue;
    news = news || !words.is_detail;
    words.shown_hash = hash;
    words.entity->publish_state(text.c_str());
  }
}

}  // namespace esphome::cellwarden
