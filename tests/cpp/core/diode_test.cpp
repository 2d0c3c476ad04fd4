// Sparing a body diode, with a current sensor that may be wrong. Charging is switched off throughout.
#include "bench.h"

using namespace cw;
using namespace cw::test;

namespace {

/// What the sensors say in one state of the charge switch.
struct Seen {
  float current_a, cell_v = 3.3f;
};

struct Blocked : Bench {
  Blocked() {
    start().bms.request_charge(false);
    run(1);
  }
  bool closed() const { return bms.commands().charge_switch; }
  /// Returns the seconds for which the switch was closed.
  float answer(float seconds, Seen when_open, Seen when_closed) {
    int steps = 0;
    for (uint32_t ms = 0; ms < to_ms(seconds); ms += kStepMs) {
      const Seen seen = closed() ? when_closed : when_open;
      steps += closed() ? 1 : 0;
      current() = seen.current_a;
      cells(seen.cell_v);
      step();
    }
    return 0.1f * static_cast<float>(steps);
  }
  float steady(float seconds, Seen seen) { return answer(seconds, seen, seen); }
};

}  // namespace

TEST_CASE("a reversed sensor whose offset closes the switch does not hold it closed") {
  Blocked b;
  SUBCASE("a small offset, before the voltage answers") { CHECK(b.answer(120, {-3.0f}, {-132.0f}) < 0.65f); }
  SUBCASE("a large one, as the voltage rises") { CHECK(b.answer(120, {-20.0f}, {-132.0f, 3.34f}) < 0.65f); }
  SUBCASE("a large one, with a voltage that never answers") { CHECK(b.answer(120, {-20.0f}, {-132.0f}) < 18.5f); }
}

TEST_CASE("a stiff source that drives more current once the diode is spared keeps it spared") {
  Blocked b;
  b.answer(1, {-20.0f}, {-90.0f});  // The cells are read a second late.
  REQUIRE(b.closed());
  b.charge_edges = 0;
  b.answer(600, {-20.0f}, {-90.0f, 3.28f});
  CHECK(b.charge_edges == 0);
}

TEST_CASE("a load that grows before the voltage shows it is checked, and spared again at once") {
  Blocked b;
  for (const float amps : {2.1f, 4.5f, 10.0f, 21.0f, 45.0f, 100.0f}) CHECK(b.steady(4, {-amps}) > 3.45f);
}

TEST_CASE("a current that the voltage never bears out is read through the open switch once a minute") {
  Blocked b;
  b.steady(1, {-6.0f});
  const float closed_s = b.answer(300, {0.0f}, {-6.0f});
  CHECK(closed_s > 59.0f);
  CHECK(closed_s < 63.0f);
  CHECK_FALSE(b.closed());
}

TEST_CASE("a lost sample of the current does not open a switch that spares its diode") {
  Blocked b;
  b.steady(1, {-170.0f});
  b.charge_edges = 0;
  for (int i = 0; i < 20; i++) {
    b.steady(0.1f, {kUnknown});
    b.steady(1, {-170.0f});
  }
  CHECK(b.charge_edges == 0);
  SUBCASE("a second of them does") { b.steady(1, {kUnknown}); }
  SUBCASE("a silent sensor does") {
    b.in.current_a.age_ms = 3100;
    b.step();
  }
  CHECK_FALSE(b.closed());
}

TEST_CASE("noise that hides a small current does not make the switch chatter, nor delay a large one") {
  Blocked b;
  b.charge_edges = 0;
  for (int i = 0; i < 15; i++) {
    b.steady(1.9f, {-7.0f});
    b.steady(0.1f, {0.0f});
  }
  CHECK(b.charge_edges <= 6);
  b.steady(0.5f, {-50.0f});
  CHECK(b.closed());
}

TEST_CASE("a load that pauses briefly, as the voltage confirms, is spared every time") {
  Blocked b;
  for (int i = 0; i < 15; i++) {
    CHECK(b.steady(2, {-80.0f, 3.27f}) > 1.45f);
    b.steady(0.2f, {0.0f});
  }
}

TEST_CASE("a blocked current that cancels the sensor's offset is not taken for a load that pauses") {
  Blocked b;
  b.charge_edges = 0;
  for (int i = 0; i < 30; i++) {
    b.answer(1.9f, {-76.0f}, {-5.0f, 3.35f});
    b.answer(0.1f, {-76.0f}, {0.0f, 3.35f});
  }
  CHECK(b.charge_edges <= 10);
}

TEST_CASE("a sensor that reads current through the open switch must show twice as much to close it") {
  Blocked b;
  b.steady(0.1f, {8.0f});
  CHECK(b.steady(5, {-12.0f}) == 0.0f);
  b.steady(0.1f, {-17.0f});
  CHECK(b.closed());
}

TEST_CASE("a current that turns while its sensor says otherwise opens the switch, by the voltage alone") {
  Blocked b;
  b.steady(15, {-20.0f, 3.28f});
  REQUIRE(b.closed());
  b.steady(0.1f, {-20.0f, 3.33f});
  CHECK_FALSE(b.closed());
}

TEST_CASE("a voltage whose noise is at its worst whenever the switch closes seldom interrupts the sparing") {
  Blocked b;
  CHECK(b.answer(120, {-50.0f, 3.2f}, {-50.0f, 3.25f}) > 110.0f);
}

TEST_CASE("a load that steps between two levels has its diode checked once, not at every step") {
  Blocked b;
  b.steady(5, {-100.0f, 3.2f});
  b.steady(2, {-20.0f, 3.28f});
  REQUIRE(b.closed());
  b.charge_edges = 0;
  for (int i = 0; i < 20; i++) b.steady(2, i % 2 == 0 ? Seen{-100.0f, 3.2f} : Seen{-20.0f, 3.28f});
  CHECK(b.charge_edges == 0);
}
