#include "esphome/components/cellwarden_power/gate_regulator.h"

#include <doctest/doctest.h>

#include <cmath>
#include <vector>

#include "esphome/components/cellwarden_sim/random.h"
#include "tests/boards/components/cellwarden_emulator/mosfet.h"

namespace cw {
namespace {

/// A source behind a resistance, the transistor, a 12-bit gate drive with a 10 ms filter, and a sensor every 50 ms.
struct Loop {
  void run(float seconds) {
    for (uint32_t ms = 0; ms < to_ms(seconds); ms += 10) {
      now_ms += 10;
      gate_v += (std::round(level * 4095) / 4095 * config.full_v - gate_v) * 0.63f;
      current_a = mosfet.current_a(gate_v, source_v, source_ohm);
      const float drop_v = source_v - current_a * source_ohm;
      over_ms += current_a * drop_v > config.rated_w ? 10 : 0;
      peak_a = std::max(peak_a, current_a);
      in.current_a.age_ms = add_ms(in.current_a.age_ms, 10);
      if (now_ms % 50 == 10) {
        in.current_a = {current_a + noise_a * random.normal(), 0};
        in.drop_v = measures_drop ? drop_v + 0.01f * random.normal() : kUnknown;
      }
      if (now_ms % kStepMs == 0) level = regulator.step(in, kStepMs);
    }
  }
  /// The largest error over the coming time, as a share of `expected_a`.
  float error_over(float seconds, float expected_a) {
    float worst = 0.0f;
    for (uint32_t ms = 0; ms < to_ms(seconds); ms += 10) {
      run(0.01f);
      worst = std::max(worst, std::fabs(current_a / expected_a - 1));
    }
    return worst;
  }
  /// The source that would drive `amps` through a transistor that is fully on.
  void offer(float amps) { source_v = amps * (source_ohm + 0.5f / mosfet.steepness_a_v2 / (10 - mosfet.threshold_v)); }

  GateConfig config;
  GateRegulator regulator{config};
  GateInputs in{.on = true, .limit_a = 3.3f, .pack_v = 24.0f};
  emulator::Mosfet mosfet;
  sim::Random random;
  float source_v = 0, source_ohm = 0.2f, noise_a = 0.004f;
  float gate_v = 0, level = 0, current_a = 0, peak_a = 0;
  uint32_t now_ms = 0, over_ms = 0;
  bool measures_drop = true;
};

/// Transistors across the data sheet's spread, stiff and soft sources, and small and large limits and surpluses.
template <typename Check>
void for_each_case(Check check) {
  for (const float threshold_v : {2.0f, 3.0f, 4.0f}) {
    for (const float steepness : {3.0f, 6.0f, 12.0f}) {
      for (const float source_ohm : {0.08f, 0.2f, 0.6f}) {
        for (const float limit_a : {1.0f, 3.3f, 7.0f}) {
          for (const float surplus : {1.1f, 1.5f, 3.0f}) {
            Loop loop;
            loop.mosfet = {threshold_v, steepness};
            loop.source_ohm = source_ohm;
            loop.in.limit_a = limit_a;
            loop.offer(surplus * limit_a);
            if ((loop.source_v - limit_a * source_ohm) * limit_a > 15.0f) continue;
            INFO(threshold_v, " V, ", steepness, " A/V2, ", source_ohm, " ohm, ", limit_a, " A, times ", surplus);
            check(loop, limit_a, surplus);
          }
        }
      }
    }
  }
}

TEST_CASE("from off, the current is within 5 % of the limit in 2 s, stays there and never overshoots") {
  for_each_case([](Loop &loop, float limit_a, float) {
    loop.run(2);
    CHECK(loop.error_over(3, limit_a) < 0.05f);
    CHECK(loop.peak_a < 1.05f * limit_a);
  });
}

TEST_CASE("from fully on, a source that steps beyond the limit is within 5 % of it in 2 s, and stays there") {
  for_each_case([](Loop &loop, float limit_a, float surplus) {
    loop.offer(0.5f * limit_a);
    loop.run(3);
    CHECK(loop.level == 1.0f);
    loop.offer(surplus * limit_a);
    loop.run(2);
    CHECK(loop.error_over(3, limit_a) < 0.05f);
  });
}

TEST_CASE("a halved limit is followed in 2 s") {
  for_each_case([](Loop &loop, float limit_a, float) {
    if ((loop.source_v - limit_a / 2 * loop.source_ohm) * limit_a / 2 > 15.0f) return;
    loop.run(3);
    loop.in.limit_a = limit_a / 2;
    loop.run(2);
    CHECK(loop.error_over(1, limit_a / 2) < 0.05f);
  });
}

TEST_CASE("the current holds while the transistor's threshold falls with its temperature") {
  Loop loop;
  loop.source_v = 4.0f;
  loop.run(2);
  for (int i = 0; i < 200; i++) {
    loop.mosfet.threshold_v -= 0.002f;
    CHECK(loop.error_over(0.1f, 3.3f) < 0.05f);
  }
}

TEST_CASE("the current backs off before the rated dissipation, and returns with the source") {
  for (const float source_v : {8.0f, 11.0f}) {
    Loop loop;
    loop.source_v = source_v;
    loop.run(20);
    const float watts = loop.current_a * (source_v - loop.current_a * loop.source_ohm);
    CHECK(loop.regulator.backing_off());
    CHECK(watts == doctest::Approx(16).epsilon(0.05));
    CHECK(loop.over_ms == 0);
    loop.source_v = 3.0f;
    loop.run(2);
    CHECK_FALSE(loop.regulator.backing_off());
    CHECK(loop.error_over(1, 3.3f) < 0.05f);
  }
}

TEST_CASE("a source that rises slowly never takes the transistor past its rating") {
  Loop loop;
  for (loop.source_v = 1.0f; loop.source_v < 11.9f; loop.source_v += 0.1f) loop.run(0.1f);
  CHECK(loop.over_ms == 0);
  CHECK(loop.current_a > 1.2f);
}

TEST_CASE("a heavy load within the limit starts, and starts again after an overload") {
  Loop loop;
  loop.in.limit_a = 8.0f;
  loop.source_v = 24.0f;
  loop.source_ohm = 3.5f;
  loop.run(2);
  CHECK(loop.level == 1.0f);
  CHECK(loop.over_ms <= 20);

  loop.source_ohm = 2.0f;
  loop.over_ms = 0;
  loop.run(30);
  CHECK(loop.over_ms <= 200);
  CHECK(loop.current_a < 1.0f);

  loop.source_ohm = 3.5f;
  loop.run(8);
  CHECK(loop.level == 1.0f);
}

TEST_CASE("without a measured drop, a throttled transistor is taken to drop the assumed voltage") {
  Loop loop;
  loop.measures_drop = false;
  loop.config.assumed_drop_v = 8.0f;
  loop.source_v = 3.0f;
  loop.run(3);
  CHECK(loop.error_over(2, 2.0f) < 0.05f);
}

TEST_CASE("current the other way turns the gate fully on, and only the core turns it on at all") {
  const GateConfig config;
  GateRegulator regulator(config);
  CHECK(regulator.step({.on = true, .limit_a = 0.0f, .current_a = {-2.0f, 0}}, kStepMs) == 1.0f);
  CHECK(regulator.step({.on = true, .limit_a = 0.0f, .current_a = {0.0f, 0}}, kStepMs) == 0.0f);
  CHECK(regulator.step({.on = false, .limit_a = 5.0f, .current_a = {-2.0f, 0}}, kStepMs) == 0.0f);
}

TEST_CASE("a throttled transistor is switched off when its current is not known") {
  Loop loop;
  loop.source_v = 3.0f;
  loop.run(2);
  loop.in.current_a.value = kUnknown;
  CHECK(loop.regulator.step(loop.in, kStepMs) == 0.0f);
}

}  // namespace
}  // namespace cw
