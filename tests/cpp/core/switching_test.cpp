#include "bench.h"

using namespace cw;
using namespace cw::test;

TEST_CASE("the cold-charge block holds below zero and releases at 5 °C (field failure 13)") {
  Bench b;
  const std::array<std::pair<float, bool>, 6> steps = {
      {{3.0f, true}, {-0.5f, false}, {-10.0f, false}, {-19.0f, false}, {3.0f, false}, {5.5f, true}}};
  for (const auto &[celsius, may_charge] : steps) {
    b.probe(2) = celsius;
    b.run(10);
    CAPTURE(celsius);
    CHECK(b.charging() == may_charge);
    CHECK(b.discharging());
    if (celsius == -10.0f)
      CHECK(b.described(Fault::kChargeTooCold) == "Too cold to charge: probe 2, -0.5 °C, limit 0 °C");
  }
}

TEST_CASE("each probe is judged by its role") {
  Bench b;
  b.start().probe(3) = 80.0f;
  b.run(5);
  CHECK(b.charging());
  b.probe(3) = 90.0f;
  b.run(2);
  CHECK(b.charge_reason() == "mosfet_too_hot");
  CHECK(b.discharge_reason() == "mosfet_too_hot");
}

TEST_CASE("over-current trips after its delay, retries, and latches the third time") {
  Bench b(pack_16s(), "chemistry=lfp,capacity_ah=280,discharge_overcurrent_a=100");
  b.start();
  const auto overload = [&b](float seconds) {
    for (uint32_t ms = 0; ms < to_ms(seconds); ms += kStepMs) {
      b.current() = b.bms.commands().discharge_switch ? -150.0f : 0.0f;
      b.step();
    }
  };
  overload(1.9f);
  CHECK(b.discharging());
  overload(0.1f);
  CHECK(b.discharge_reason() == "discharge_overcurrent");
  overload(3600);
  CHECK(b.discharge_edges == 5);
  CHECK(b.bms.faults().latched(Fault::kDischargeOvercurrent));
  CHECK(b.charge_edges == 0);
  b.bms.reset_faults();
  b.step();
  CHECK(b.discharging());
}

TEST_CASE("twice the current limit is cut in one step") {
  Bench b;
  b.start().current() = 560.0f;
  b.step();
  CHECK_FALSE(b.bms.commands().charge_switch);
  CHECK(b.bms.commands().discharge_switch);
}

TEST_CASE("a MOSFET that is off turns on to spare its diode, and says so (field failure 16)") {
  Bench b;
  b.start().bms.request_discharge(false);
  b.run(1);
  CHECK_FALSE(b.bms.commands().discharge_switch);
  b.current() = 50.0f;
  b.run(0.5f);
  const Path &path = b.bms.status().discharge;
  CHECK(b.bms.commands().discharge_switch);
  CHECK(path.sparing_diode());
  CHECK_FALSE(path.requested);
  CHECK(b.discharge_reason() == "switched_off");
  b.current() = 1.5f;
  b.run(1);
  CHECK(path.switch_on);
  b.current() = 0.9f;
  b.step();
  CHECK_FALSE(path.switch_on);
}

TEST_CASE("a trip of the other direction does not interrupt the current") {
  Bench b;
  b.current() = -50.0f;
  b.start().probe(1) = -5.0f;
  b.run(10);
  CHECK_FALSE(b.charging());
  CHECK(b.discharge_edges == 0);
  CHECK(b.bms.status().charge.sparing_diode());
  CHECK(b.charge_edges == 2);  // The diode carries the current while the open switch proves its direction.
  b.current() = 5.0f;
  b.step();
  CHECK_FALSE(b.bms.commands().charge_switch);
}

TEST_CASE("a user's on never overrides a fault (field failure 16)") {
  Bench b;
  b.start().cell(1) = 3.7f;
  b.run(1);
  b.bms.request_charge(false);
  b.step();
  b.bms.request_charge(true);
  b.bms.reset_faults();
  b.run(10);
  CHECK(b.charge_edges == 1);
}

TEST_CASE("current through an open switch latches an alarm (field failure 17)") {
  Bench b;
  b.current() = 2.5f;
  b.start().bms.request_charge(false);
  b.run(1.3f);
  CHECK(b.bms.faults().latched(Fault::kChargeSwitchStuck));
  b.current() = 0.0f;
  b.bms.request_charge(true);
  b.run(60);
  CHECK(b.charge_reason() == "charge_switch_stuck");
}

TEST_CASE("a current reading from before the switch opened is no sign of a stuck switch") {
  Bench b;
  b.current() = 50.0f;
  b.start().bms.request_charge(false);
  for (int i = 0; i < 29; i++) {
    b.in.current_a.age_ms += kStepMs;
    b.step();
  }
  CHECK(b.bms.faults().worst() == Severity::kNone);
}

TEST_CASE("a slow sample that is the mean since before the switch opened is no sign of a stuck switch") {
  Bench b;
  b.current() = 50.0f;
  b.start().bms.request_charge(false);
  for (int i = 1; i < 20; i++) {
    b.in.current_a = {i < 10 ? 50.0f : 5.0f, static_cast<uint32_t>(i % 10) * kStepMs};
    b.step();
  }
  CHECK(b.bms.faults().worst() == Severity::kNone);
}

TEST_CASE("while unsupervised, only a hardware protector lets discharge stay on (field failure 3)") {
  for (const bool protector : {false, true}) {
    Layout layout = pack_16s();
    layout.hardware_protector = protector;
    Bench b(layout);
    const Commands during = b.start().bms.unsupervised_commands();
    CHECK_FALSE(during.charge_switch);
    CHECK(during.discharge_switch == protector);
    b.bms.resume();
    b.in.cell_v[0].age_ms = 90000;
    b.run(2);
    CHECK_FALSE(b.bms.commands().charge_switch);
    CHECK(b.bms.commands().discharge_switch == protector);
    b.in = healthy();
    b.step();
    CHECK(b.charging());
    CHECK(b.discharging());
    CHECK(b.bms.history().size() == 0);
  }
}

TEST_CASE("the history keeps the last 20 trips, newest first") {
  Bench b;
  b.start();
  for (int i = 0; i < 25; i++) {
    b.bms.reset_faults();  // Otherwise each relapse would hold the trip for longer.
    b.bms.set_unix_time(1000 + i);
    b.cell(i % 16 + 1) = 3.7f;
    b.run(1);
    b.cells(3.3f);
    b.run(6);
  }
  const FaultHistory &history = b.bms.history();
  CHECK(history.size() == 20);
  CHECK(history.total() == 25);
  CHECK(history[0].unix_time == 1024);
  CHECK(history[0].event.source == 9);
  CHECK(history[0].event.value == 3.7f);
  CHECK(history[0].event.limit == 3.65f);
  CHECK(history[19].unix_time == 1005);
}

TEST_CASE("an outage of the current sensor does not delay the alarm for a stuck switch") {
  Bench b;
  b.current() = 50.0f;
  b.start();
  SUBCASE("silent") {
    for (int i = 0; i < 45; i++) {
      b.in.current_a.age_ms += kStepMs;
      b.step();
    }
  }
  SUBCASE("NaN") {
    b.current() = kUnknown;
    b.run(2.5f);
  }
  b.in.current_a = {50.0f, 0};
  b.run(0.8f);
  CHECK(b.tripped(Fault::kChargeSwitchStuck));
}

TEST_CASE("faults that take turns block a direction at most five times in two minutes") {
  Bench b;
  b.start();
  int blocks = 0;
  const auto provoke = [&] {
    const bool before = b.charging();
    b.in = healthy();
    if (before && blocks % 3 == 0) b.cell(1) = 3.7f;
    if (before && blocks % 3 == 1) b.probe(1) = -5.0f;
    if (before && blocks % 3 == 2) b.probe(1) = 52.0f;
    b.step();
    blocks += before && !b.charging();
  };
  for (int i = 0; i < 300; i++) provoke();
  CHECK(blocks == 4);
  for (int i = 0; i < 900; i++) provoke();
  CHECK(blocks == 5);
  CHECK(b.discharge_edges == 0);
  REQUIRE_FALSE(b.charging());
  b.in = healthy();
  SUBCASE("it returns unaided") { b.run(64); }
  SUBCASE("or with a reset") {
    b.bms.reset_faults();
    b.step();
  }
  CHECK(b.charging());
}
