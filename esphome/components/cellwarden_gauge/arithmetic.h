// Small float helpers that are cheap where floats are emulated.
#pragma once

#include <initializer_list>

#include "esphome/components/cellwarden_core/bytes.h"
#include "esphome/components/cellwarden_core/floats.h"

namespace cw {

inline constexpr float kHoursPerSecond = 1.0f / 3600.0f;

/// Seconds as hours, and so a C-rate times seconds as capacities.
CW_FORMULA constexpr float in_hours(float seconds) { return seconds * kHoursPerSecond; }

constexpr float squared(float value) { return value * value; }
CW_FORMULA constexpr float lesser(float a, float b) { return rank(b) < rank(a) ? b : a; }
CW_FORMULA constexpr float greater(float a, float b) { return rank(b) > rank(a) ? b : a; }
/// NaN comes out as one of the bounds.
CW_FORMULA constexpr float within(float value, float low, float high) { return lesser(greater(value, low), high); }

CW_FORMULA constexpr float as_share(float value) { return within(value, 0.0f, 1.0f); }

CW_ONE_COPY constexpr float sum_of_squares(std::initializer_list<float> values) {
  float total = 0.0f;
  for (const float value : values) total += squared(value);
  return total;
}

/// Near exp(-x) for x >= 0, and never negative.
CW_FORMULA constexpr float fading(float x) { return 1.0f / (1.0f + x * (1.0f + x * (0.5f + x * (1.0f / 6.0f)))); }

/// The next stored float, or `fallback` where it is missing or not from `low` to `high`.
CW_ONE_COPY inline float get_within(ByteReader &in, float low, float high, float fallback) {
  const auto value = in.get<float>(fallback);
  return rank(value) >= rank(low) && rank(value) <= rank(high) ? value : fallback;
}

}  // namespace cw
