// Small float helpers that are cheap where floats are emulated.
#pragma once

#include "esphome/components/cellwarden_core/bytes.h"
#include "esphome/components/cellwarden_core/ordering.h"

namespace cw {

inline constexpr float kHoursPerSecond = 1.0f / 3600.0f;

constexpr float squared(float value) { return value * value; }
constexpr float lesser(float a, float b) { return rank(b) < rank(a) ? b : a; }
constexpr float greater(float a, float b) { return rank(b) > rank(a) ? b : a; }
/// NaN comes out as one of the bounds.
constexpr float within(float value, float low, float high) { return lesser(greater(value, low), high); }

/// Near exp(-x) for x >= 0, and never negative.
constexpr float fading(float x) { return 1.0f / (1.0f + x * (1.0f + x * (0.5f + x * (1.0f / 6.0f)))); }

/// The next stored float, or `fallback` where it is missing or not from `low` to `high`.
inline float get_within(ByteReader &in, float low, float high, float fallback) {
  const auto value = in.get<float>(fallback);
  return rank(value) >= rank(low) && rank(value) <= rank(high) ? value : fallback;
}

}  // namespace cw
