// Packs for the simulator's tests.
#pragma once

#include <doctest/doctest.h>

#include <string>

#include "esphome/components/cellwarden_sim/controls.h"
#include "esphome/components/cellwarden_sim/rig.h"
#include "tests/cpp/core/bench.h"

namespace cw::test {

inline constexpr Commands kClosed{.charge_switch = true, .discharge_switch = true};

inline sim::PlantSpec lfp_16s() { return {pack_16s(), Chemistry::kLfp, 280.0f}; }

inline void set(sim::Plant &plant, const char *key, float value, const char *target = "") {
  REQUIRE(words(sim::set_control(plant, key, target, value)) == "");
}

inline doctest::Approx near(double value, double share = 0.005) {
  return doctest::Approx(value).epsilon(share).scale(0);
}

}  // namespace cw::test
