#include <bit>
#include <cmath>

#include "bench.h"

using namespace cw;
using namespace cw::test;

namespace {

Layout with_balancer(BalancerKind kind, uint8_t max_bleeders = kMaxCells) {
  Layout layout = pack_16s();
  layout.balancer = kind;
  layout.max_bleeders = max_bleeders;
  return layout;
}

/// Bleeding through 0.2 Ω leads: -40 mV on the cell and +20 mV on each neighbour.
struct LeadResistance : Bench {
  LeadResistance() : Bench(with_balancer(BalancerKind::kPassive)) { truth.fill(3.44f); }

  void sample() {
    const uint32_t bleed = bms.commands().bleed;
    for (unsigned i = 0; i < 16; i++) {
      const auto neighbours = static_cast<float>(std::popcount(bleed & (5U << i >> 1U)));
      in.cell_v[i].value = truth[i] - ((bleed >> i & 1U) != 0 ? 0.04f : 0.0f) + 0.02f * neighbours;
    }
    step();
  }
  std::array<float, 16> truth{};
};

}  // namespace

TEST_CASE("bleeding does not reach the readings that decisions use (field failure 18)") {
  LeadResistance b;
  b.truth[4] = 3.47f;
  int bled_steps = 0;
  for (int i = 0; i < 600; i++) {
    b.sample();
    bled_steps += b.bms.commands().bleed != 0;
    REQUIRE((b.bms.commands().bleed & ~(1U << 4U)) == 0);
    for (int cell = 0; cell < 16; cell++) REQUIRE(std::fabs(b.bms.status().pack.cell_v[cell] - b.truth[cell]) < 0.003f);
  }
  CHECK(bled_steps > 540);
}

TEST_CASE("an over-voltage trips within 2 s at any moment of a bleed turn (field failure 18)") {
  for (int phase = 1; phase < 35; phase++) {
    LeadResistance b;
    b.truth[4] = 3.47f;
    for (int i = 0; i < phase; i++) b.sample();
    b.truth[4] = 3.66f;
    for (int i = 0; i < 20; i++) b.sample();
    CHECK(b.charge_reason() == "cell_overvoltage");
  }
}

TEST_CASE("a sensor that dies on a reading that bleeding put over the limit trips as a dead sensor") {
  Bench b(with_balancer(BalancerKind::kPassive));
  b.cells(3.44f);
  b.cell(5) = 3.6f;
  while (b.bms.commands().bleed == 0) b.step();
  const auto die = [&b](int number, float seconds) {
    b.cell(number) = 3.7f;
    for (uint32_t ms = 0; ms < to_ms(seconds); ms += kStepMs) {
      b.step();
      b.in.cell_v[number - 1].age_ms += kStepMs;
    }
  };
  SUBCASE("beside the bleeding cell") {
    die(6, 4.1f);
    CHECK(b.charge_reason() == "cell_sensor");
    CHECK_FALSE(b.tripped(Fault::kCellOvervoltage));
  }
  SUBCASE("elsewhere, the reading counts") {
    die(9, 0.8f);
    CHECK(b.charge_reason() == "cell_overvoltage");
  }
}

TEST_CASE("quiet readings that bleeding moves are not taken for noisy ones, of which one has frozen") {
  Bench b(with_balancer(BalancerKind::kPassive));
  const auto sample = [&b](int step, int moving) {
    b.cells(3.44f);
    for (int number = 1; number <= moving; number++) b.cell(number) += step % 2 == 0 ? 0.01f : 0.0f;
    b.cell(5) += 0.05f;
    b.step();
  };
  for (int step = 0; step < 100; step++) sample(step, 16);
  for (int step = 0; step < 100; step++) sample(step, 15);
  CHECK(b.bms.status().balance.active);
  CHECK(b.bms.history().total() == 0);
}

TEST_CASE("every high cell gets its turn, within the board's limits (field failure 19)") {
  Bench b(with_balancer(BalancerKind::kPassive, 3));
  b.cells(3.47f);
  b.cell(1) = b.cell(9) = 3.40f;
  uint32_t served = 0;
  for (int i = 0; i < 600; i++) {
    b.step();
    const uint32_t bleed = b.bms.commands().bleed;
    served |= bleed;
    REQUIRE(std::popcount(bleed) <= 3);
    REQUIRE((bleed & bleed << 1U) == 0);
  }
  CHECK(served == 0xFEFEU);
}

TEST_CASE("nothing bleeds without need or leave (field failure 19)") {
  Bench b(with_balancer(BalancerKind::kPassive));
  b.cells(3.46f);
  b.cell(2) = 3.5f;
  SUBCASE("level cells") {
    b.cell(1) = 3.457f;
    b.cell(2) = 3.463f;
  }
  SUBCASE("on the plateau") {
    b.cells(3.3f);
    b.cell(2) = 3.33f;
  }
  SUBCASE("under a heavy load") { b.current() = -100.0f; }
  SUBCASE("switched off") { b.bms.request_balance(false); }
  SUBCASE("hot MOSFETs") { b.probe(3) = 95.0f; }
  SUBCASE("an unknown cell") { b.cell(9) = kUnknown; }
  for (int i = 0; i < 600; i++) {
    b.step();
    REQUIRE(b.bms.commands().bleed == 0);
  }
}

TEST_CASE("a full cell is still bled while it blocks charging") {
  Bench b(with_balancer(BalancerKind::kPassive));
  b.cells(3.42f);
  b.cell(3) = 3.66f;
  b.run(1);
  CHECK_FALSE(b.charging());
  CHECK(b.bms.commands().bleed == 4);
}

TEST_CASE("the active balancer starts at the difference and stops at half of it") {
  Bench b(with_balancer(BalancerKind::kActive));
  b.cells(3.45f);
  for (const auto &[volts, on] : {std::pair{3.46f, false}, {3.47f, true}, {3.46f, true}, {3.455f, false}}) {
    b.cell(1) = volts;
    b.run(11);
    CHECK(b.bms.commands().active_balancer == on);
    CHECK(b.bms.commands().bleed == 0);
  }
}
