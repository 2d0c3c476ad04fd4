// Floats as integers that sort the same way. The ESP32-C3 emulates every float comparison; these cost one instruction.
#pragma once

#include <bit>
#include <cstdint>
#include <limits>

#include "compact.h"

namespace cw {

CW_FORMULA constexpr bool is_unknown(float value) {
  return (std::bit_cast<uint32_t>(value) & 0x7FFFFFFFU) > 0x7F800000U;
}

/// NaN ranks outside both infinities.
CW_FORMULA constexpr int32_t rank(float value) {
  const auto bits = std::bit_cast<int32_t>(value);
  return bits < 0 ? std::numeric_limits<int32_t>::min() - bits : bits;
}

CW_FORMULA constexpr float from_rank(int32_t ranked) {
  return std::bit_cast<float>(ranked < 0 ? std::numeric_limits<int32_t>::min() - ranked : ranked);
}

}  // namespace cw
