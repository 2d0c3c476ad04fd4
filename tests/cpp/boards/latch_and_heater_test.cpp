#include "esphome/components/cellwarden_power/heater.h"
#include "esphome/components/cellwarden_power/supply_latch.h"
#include "tests/cpp/core/bench.h"

namespace cw {
namespace {

struct Latched : test::Bench {
  explicit Latched(std::string_view settings = "chemistry=nmc,capacity_ah=7.5") : Bench(test::pack_16s(), settings) {
    cells(3.1f);
  }
  bool holds_for(int seconds) {
    for (int i = 0; i < seconds; i++) {
      bms.step(in, 1000);
      if (!latch.step(bms, 1000)) return false;
    }
    return true;
  }
  SupplyLatch latch;
};

TEST_CASE("the supply is let go at 2.8 V a cell, and not by a dip") {
  Latched board;
  board.cell(4) = 2.81f;
  CHECK(board.holds_for(600));
  board.cell(4) = 2.79f;
  CHECK(board.holds_for(25));
  board.cell(4) = 2.9f;
  CHECK(board.holds_for(1));
  board.cell(4) = 2.79f;
  CHECK(board.holds_for(25));
  CHECK_FALSE(board.holds_for(10));
}

TEST_CASE("an empty pack stays awake for two minutes after its button, and for as long as it is charged") {
  Latched board;
  board.cells(2.7f);
  CHECK(board.holds_for(115));
  board.current() = 0.5f;
  CHECK(board.holds_for(600));
  board.current() = 0.0f;
  CHECK_FALSE(board.holds_for(35));
}

TEST_CASE("emergency discharge keeps the supply down to the chemistry's floor") {
  Latched board;
  board.cells(2.7f);
  CHECK(board.holds_for(5));
  REQUIRE(board.bms.emergency_discharge(3600).accepted());
  CHECK(board.holds_for(1000));
  board.cell(1) = 2.5f;
  CHECK_FALSE(board.holds_for(35));
}

TEST_CASE("silent cells, or no chemistry, do not switch the board off") {
  Latched silent;
  silent.cells(kUnknown);
  CHECK(silent.holds_for(600));
  Latched fresh("");
  fresh.cells(1.9f);
  CHECK(fresh.holds_for(600));
}

struct Heated : test::Bench {
  explicit Heated(std::string_view settings = "chemistry=lfp,capacity_ah=280") : Bench(test::pack_16s(), settings) {}
  bool on_at(float celsius, int seconds = 15) {
    probe(1) = probe(2) = celsius;
    return on_after(seconds);
  }
  bool on_after(int seconds) {
    bool on = false;
    for (int i = 0; i < seconds; i++) {
      bms.step(in, 1000);
      on = heater.step(bms, outside_power, 1000);
    }
    return on;
  }
  Heater heater{3600000};
  bool outside_power = true;
};

TEST_CASE("the heater warms a frozen pack until it may charge, with hysteresis") {
  Heated pack;
  CHECK_FALSE(pack.on_at(5.5f));
  CHECK(pack.on_at(-8.0f));
  CHECK_FALSE(pack.charging());
  CHECK(pack.on_at(9.5f));
  CHECK(pack.charging());
  CHECK_FALSE(pack.on_at(10.0f, 1));
  CHECK_FALSE(pack.on_at(5.5f));
  CHECK(pack.on_at(5.0f));
}

TEST_CASE("a sodium nickel chloride battery is heated from cold, and held at 270 degrees") {
  Heated pack("chemistry=sodium_nickel_chloride,capacity_ah=38");
  pack.cells(0.0f);
  CHECK(pack.on_at(20.0f));
  pack.cells(2.58f);
  CHECK(pack.on_at(271.0f));
  CHECK_FALSE(pack.on_at(272.0f));
  CHECK(pack.on_at(268.0f));
}

TEST_CASE("the heater drains only a battery that may discharge and is charged enough") {
  Heated pack;
  pack.outside_power = false;
  REQUIRE(pack.bms.apply("estimator=counting").accepted());
  pack.on_at(-5.0f);
  REQUIRE(pack.bms.gauge().set_soc(60).accepted());
  CHECK(pack.on_after(15));
  pack.bms.request_discharge(false);
  CHECK_FALSE(pack.on_after(1));
  pack.bms.request_discharge(true);
  REQUIRE(pack.bms.gauge().set_soc(29).accepted());
  CHECK_FALSE(pack.on_after(15));
  pack.outside_power = true;
  CHECK(pack.on_after(1));
}

TEST_CASE("one hot or silent probe stops the heater at once") {
  for (const float celsius : {30.0f, kUnknown, -127.0f}) {
    Heated pack;
    CHECK(pack.on_at(-5.0f));
    pack.probe(2) = celsius;
    CHECK_FALSE(pack.on_after(1));
    CHECK_FALSE(pack.on_after(60));
  }
}

TEST_CASE("a heater that warms nothing is stopped until it is reset") {
  Heated pack;
  for (int hour = 0; hour < 4; hour++) CHECK(pack.on_at(-15.0f + 1.5f * static_cast<float>(hour), 3500));
  CHECK_FALSE(pack.on_after(200));
  CHECK_FALSE(pack.on_after(1000));
  CHECK(pack.tripped(Fault::kHeaterFailed));
  CHECK(pack.discharging());
  pack.bms.reset_faults();
  CHECK(pack.on_after(5));
}

}  // namespace
}  // namespace cw
