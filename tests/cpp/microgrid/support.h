// What the tests of this folder share.
#pragma once

#include <algorithm>
#include <cmath>

#include "esphome/components/cellwarden_sim/rig.h"
#include "tests/cpp/core/bench.h"

namespace cw::test {

inline constexpr std::string_view kLfp280 = "chemistry=lfp,capacity_ah=280";
inline constexpr float kHourS = 3600.0f, kDayS = 24 * kHourS;

inline Layout steered_16s() {
  Layout layout = pack_16s();
  layout.steers_equipment = true;
  return layout;
}

/// A 12 V block with a shunt and one probe, and no switches.
inline Layout block_12v() {
  Layout layout;
  layout.series = 6;
  layout.has_cell_voltages = false;
  layout.has_pack_voltage = layout.steers_equipment = true;
  layout.probe_count = 1;
  return layout;
}

inline const ChargeLimits &limits(const Bms &bms) { return bms.charging().limits(); }
inline float cvl(const Bms &bms) { return limits(bms).charge_voltage_v.value; }
inline float ccl(const Bms &bms) { return limits(bms).charge_current_a.value; }
inline float dcl(const Bms &bms) { return limits(bms).discharge_current_a.value; }
inline std::string stage(const Bms &bms) { return key(bms.charging().stage()); }

inline std::string why(const Limit &limit) {
  std::array<char, 120> buffer{};
  Text text(buffer);
  CHECK_FALSE(describe(limit, text).truncated());
  return text.c_str();
}

/// Within `margin` of `value`.
inline doctest::Approx near(double value, double margin) {
  return doctest::Approx(value).epsilon(margin / 1e9).scale(1e9);
}

/// Runs until `done`, and gives the seconds that it took. It fails after `limit_s`.
template <typename Done>
float run_until(sim::Rig &rig, float limit_s, uint32_t dt_ms, Done done) {
  const uint64_t start_ms = rig.plant.time_ms;
  while (!done() && rig.plant.time_ms - start_ms < to_ms(limit_s)) rig.step(dt_ms);
  REQUIRE(done());
  return static_cast<float>(rig.plant.time_ms - start_ms) / 1000.0f;
}

/// Counts the changes of a flag.
struct Edges {
  void see(bool now) {
    count += seen && now != last;
    last = now;
    seen = true;
  }
  int count = 0;
  bool last = false, seen = false;
};

}  // namespace cw::test
