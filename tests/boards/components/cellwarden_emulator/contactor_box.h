// Four contactors, a precharge resistor, and the capacitor of whatever is connected.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>

namespace cw::emulator {

struct ContactorBox {
  enum { kMain, kPrecharge, kChargeNegative, kLoadNegative };

  uint8_t closed = 0, welded = 0, jammed = 0;
  float resistor_ohm = 25, farads = 0.02f;
  float leak_ohm = 1000;  ///< Across the capacitor; a short is a small one.
  float capacitor_v = 0, precharge_a = 0;
  float worst_closing_share = 1;  ///< The lowest share of the pack voltage that the main contacts have closed onto.
  int closings = 0;

  bool is(int contactor) const { return closed >> contactor & 1; }
  bool returned() const { return is(kChargeNegative) || is(kLoadNegative); }
  bool connected() const { return is(kMain) && returned(); }
  /// Between the main contactor's outer side and the pack's negative.
  float bus_v(float pack_v) const { return returned() ? capacitor_v : is(kMain) || is(kPrecharge) ? pack_v : 0; }

  void advance(uint8_t coils, float pack_v, uint32_t dt_ms) {
    const bool before = connected();
    for (int i = 0; i < 4; i++) {
      const bool pulled = (((coils & ~jammed) | welded) >> i) & 1;
      moving_ms_[i] = pulled != is(i) ? moving_ms_[i] + dt_ms : 0;
      if (moving_ms_[i] >= 30) closed ^= 1 << i;
    }
    if (connected() && !before) {
      closings++;
      worst_closing_share = std::fmin(worst_closing_share, capacitor_v / pack_v);
    }
    const float feed_s = is(kPrecharge) && returned() ? 1 / resistor_ohm : 0;
    const float total_s = feed_s + 1 / leak_ohm;
    const float end_v = pack_v * feed_s / total_s;
    const float decay = std::exp(-0.001f * static_cast<float>(dt_ms) * total_s / farads);
    capacitor_v = connected() ? pack_v : end_v + (capacitor_v - end_v) * decay;
    precharge_a = (pack_v - capacitor_v) * feed_s;
  }

 private:
  std::array<uint32_t, 4> moving_ms_{};
};

}  // namespace cw::emulator
