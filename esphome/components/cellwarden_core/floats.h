// Everyday float arithmetic, with one copy of each where floats are emulated.
#pragma once

#include <cmath>

#include "compact.h"
#include "ordering.h"

namespace cw {

/// As std::min, std::max and std::clamp, and so unknown if the first argument is.
CW_FORMULA constexpr float min_of(float a, float b) { return b < a ? b : a; }
CW_FORMULA constexpr float max_of(float a, float b) { return a < b ? b : a; }
CW_FORMULA constexpr float clamped(float value, float least, float most) {
  return value < least ? least : min_of(value, most);
}

CW_FORMULA constexpr float midway(float a, float b) { return 0.5f * (a + b); }
CW_FORMULA inline float apart(float a, float b) { return std::fabs(a - b); }
CW_FORMULA constexpr float from_percent(float percent) { return 0.01f * percent; }

}  // namespace cw
