#include <cmath>

#include "bench.h"

using namespace cw;
using namespace cw::test;

TEST_CASE("outputs stay off until one whole valid scan has passed (field failure 4)") {
  Bench b;
  b.in.cell_v[15] = {};
  b.run(20);
  CHECK(b.charge_edges + b.discharge_edges == 0);
  CHECK(b.charge_reason() == "starting");
  SUBCASE("a late input is no fault") {
    b.in = healthy();
    b.step();
    CHECK(b.charging());
    CHECK(b.bms.history().size() == 0);
  }
  SUBCASE("an input that never speaks is named") {
    b.run(30);
    CHECK(b.described(Fault::kCellSensor) == "Cell reading silent or impossible: cell 16");
    CHECK(b.charge_reason() == "cell_sensor");
  }
}

TEST_CASE("nothing is on before a chemistry is chosen, but the readings show") {
  Bench b(pack_16s(), "");
  b.run(5);
  CHECK(b.charge_edges + b.discharge_edges == 0);
  CHECK(b.charge_reason() == "not_configured");
  CHECK(b.bms.status().pack.pack_v == doctest::Approx(52.8));
  CHECK(words(b.bms.apply("capacity_ah=5")) == "chemistry: must be chosen first");
  CHECK(b.bms.apply("chemistry=lfp,capacity_ah=5").accepted());
  b.step();
  CHECK(b.charging());
  CHECK(b.bms.settings().charge_overcurrent_a() == 5.0f);
}

TEST_CASE("a dead cell input is a fault within 5 s, and never its last value (field failure 7)") {
  Bench b;
  b.current() = 30.0f;
  b.start();
  bool silent = false;
  SUBCASE("silent") { silent = true; }
  SUBCASE("NaN") { b.cell(7) = kUnknown; }
  SUBCASE("zero") { b.cell(7) = 0.0f; }
  SUBCASE("infinite") { b.cell(7) = kUnlimited; }
  SUBCASE("far too high") { b.cell(7) = 65.535f; }
  for (int i = 0; i < 50; i++) {
    if (silent) b.in.cell_v[6].age_ms += kStepMs;
    if (!b.charging()) b.current() = 0.0f;
    b.step();
  }
  CHECK(b.charge_reason() == "cell_sensor");
  CHECK(b.bms.faults().event(Fault::kCellSensor).source == 7);
  CHECK(std::isnan(b.bms.status().pack.cell_v[6]));
  CHECK(std::isnan(b.bms.status().pack.pack_v));
  b.in = healthy();
  b.run(5);
  CHECK(b.charging());
}

TEST_CASE("a steady reading that keeps arriving is no fault (field failure 7)") {
  Bench b;
  b.start().run(3600);
  CHECK(b.bms.faults().worst() == Severity::kNone);
}

TEST_CASE("an input that is missing every other step cannot hide an over-voltage") {
  Bench b;
  b.start();
  for (int i = 0; i < 40; i++) {
    b.cell(2) = i % 2 == 0 ? kUnknown : 3.7f;
    b.step();
  }
  CHECK_FALSE(b.charging());
}

TEST_CASE("a cell that collapses out of the believable range still trips in the delay that had begun") {
  Bench b;
  b.start().cell(7) = 0.25f;
  b.run(1.6f);
  b.cell(7) = 0.15f;
  b.run(0.3f);
  CHECK(b.discharging());
  b.step();
  CHECK(b.discharge_reason() == "cell_undervoltage");
  CHECK(std::isnan(b.bms.faults().event(Fault::kCellUndervoltage).value));
  b.run(10);
  CHECK_FALSE(b.tripped(Fault::kCellDead));
}

TEST_CASE("the time for which a cell is unreadable counts only if it comes back past its limit") {
  Bench b;
  b.start().cell(7) = -2.0f;
  b.run(0.6f);
  SUBCASE("past it") {
    b.cell(7) = 2.3f;
    b.run(1.3f);
    CHECK(b.discharging());
    b.step();
    CHECK(b.discharge_reason() == "cell_undervoltage");
  }
  SUBCASE("inside it") {
    b.cell(7) = 3.3f;
    b.run(0.6f);
    b.cell(7) = 2.3f;
    b.run(1.9f);
    CHECK(b.discharge_edges + b.charge_edges == 0);
  }
}

TEST_CASE("a frozen converter is found although one cell ramped too steeply to show its noise") {
  Bench b;
  b.current() = 140.0f;
  for (int i = 0; i < 100; i++) {
    b.cells(i % 2 == 0 ? 3.3f : 3.301f);
    b.cell(1) = 3.2f + 0.001f * static_cast<float>(i);
    b.step();
  }
  b.run(35);
  CHECK(b.charging());
  b.run(6);
  CHECK(b.charge_reason() == "voltage_frozen");
}

TEST_CASE("a hot probe that dies does not release its own trip") {
  Bench b;
  b.start().probe(2) = 50.0f;
  b.run(3);
  b.probe(2) = kUnknown;
  b.run(60);
  CHECK(b.charge_edges == 1);
  CHECK(b.charge_reason() == "temperature_sensor");
}

TEST_CASE("a dead inverter probe only warns") {
  Layout layout = pack_16s();
  layout.probe_roles[1] = ProbeRole::kInverter;
  Bench b(layout);
  b.probe(2) = -127.0f;
  b.run(20);
  CHECK(b.bms.faults().severity(Fault::kInverterSensor) == Severity::kWarning);
  CHECK(b.charging());
}

TEST_CASE("a loose sense wire is told from a weak cell") {
  Bench b;
  b.start().cell(5) = 2.8f;
  b.run(5);
  CHECK_FALSE(b.tripped(Fault::kLooseSenseWire));
  b.cell(6) = 3.8f;
  b.run(1.5f);
  CHECK(b.charge_reason() == "loose_sense_wire");
  CHECK(b.discharge_reason() == "loose_sense_wire");
  CHECK(b.bms.faults().event(Fault::kLooseSenseWire).source == 5);
}

TEST_CASE("a pulse that one slow sample of some cells has caught is no loose wire") {
  Bench b;
  b.start();
  for (int number = 1; number <= 8; number++) b.cell(number) = 2.4f;
  b.run(1.1f);
  b.cells(3.3f);
  b.run(5);
  CHECK(b.bms.history().total() == 0);
}

TEST_CASE("quiet cell readings may miss a pulse of current, and must answer a lasting change") {
  Bench b;
  for (int i = 0; i < 20; i++) {
    b.cells(3.3f + 0.001f * static_cast<float>(i));
    b.run(1);
  }
  b.current() = -10.0f;
  b.run(10);
  b.current() = -200.0f;
  b.run(0.3f);
  b.current() = -10.0f;
  b.run(10);
  CHECK(b.bms.history().total() == 0);
  b.current() = -200.0f;
  b.run(3.2f);
  CHECK(b.tripped(Fault::kVoltageFrozen));
}

TEST_CASE("cells that do not add up to the pack voltage stop both directions") {
  Layout layout = pack_16s();
  layout.has_pack_voltage = true;
  Bench b(layout);
  b.start().in.pack_v.value = 53.2f;
  b.run(10);
  CHECK(b.charging());
  b.in.pack_v.value = 53.5f;
  b.run(5);
  CHECK(b.charge_reason() == "voltage_mismatch");
  CHECK(b.discharge_reason() == "voltage_mismatch");
}

TEST_CASE("power has the current's sign (field failure 11)") {
  Bench b;
  b.current() = -10.0f;
  b.step();
  CHECK(b.bms.status().pack.power_w == doctest::Approx(-528.0));
}
