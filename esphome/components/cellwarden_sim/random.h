// Seeded random numbers that are the same on every platform, which <random>'s distributions are not.
#pragma once

#include <cstdint>

namespace cw::sim {

/// SplitMix64.
class Random {
 public:
  explicit Random(uint64_t seed = 1) : state_(seed) { state_ = next(); }

  uint64_t next() {
    uint64_t z = state_ += 0x9E3779B97F4A7C15U;
    z = (z ^ z >> 30U) * 0xBF58476D1CE4E5B9U;
    z = (z ^ z >> 27U) * 0x94D049BB133111EBU;
    return z ^ z >> 31U;
  }
  float uniform(float low = 0.0f, float high = 1.0f) {
    return low + (high - low) * static_cast<float>(static_cast<uint32_t>(next() >> 40U)) * 0x1p-24f;
  }
  /// From 0 to `count` - 1.
  int below(int count) { return static_cast<int>(next() % static_cast<uint64_t>(count)); }
  bool chance(float share) { return uniform() < share; }
  /// Mean 0 and deviation 1: the sum of four uniform numbers, so it never passes 3.5.
  float normal() {
    const uint64_t bits = next();
    const uint64_t pairs = (bits & 0x0000FFFF0000FFFFU) + (bits >> 16U & 0x0000FFFF0000FFFFU);
    return static_cast<float>(static_cast<int32_t>((pairs >> 32U) + (pairs & 0xFFFFFFFFU)) - 131070) / 37837.2f;
  }

 private:
  uint64_t state_;
};

}  // namespace cw::sim
