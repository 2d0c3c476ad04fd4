// A power MOSFET's channel by the square law, and the current that a source drives through it.
#pragma once

#include <algorithm>
#include <cmath>

namespace cw::emulator {

/// The defaults are about an IRFZ44N's: 19 S at 25 A, and 20 mΩ at 10 V.
struct Mosfet {
  float threshold_v = 3.0f;
  float steepness_a_v2 = 3.6f;

  float channel_a(float gate_v, float drain_v) const {
    const float over_v = std::max(gate_v - threshold_v, 0.0f);
    const float used_v = std::min(drain_v, over_v);
    return steepness_a_v2 * used_v * (2 * over_v - used_v);
  }

  /// With `source_v` behind `source_ohm`.
  float current_a(float gate_v, float source_v, float source_ohm) const {
    float low = 0;
    float high = std::max(source_v, 0.0f) / source_ohm;
    for (int i = 0; i < 24; i++) {
      const float middle = (low + high) / 2;
      (channel_a(gate_v, source_v - middle * source_ohm) > middle ? low : high) = middle;
    }
    return low;
  }
};

}  // namespace cw::emulator
