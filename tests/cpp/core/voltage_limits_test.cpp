#include "bench.h"

using namespace cw;
using namespace cw::test;

TEST_CASE("an empty cell stops discharge only, and discharge returns unaided (field failure 14)") {
  Bench b;
  b.cells(3.0f);
  b.start().cell(5) = 2.45f;
  b.run(1.9f);
  CHECK(b.discharging());
  b.step();
  CHECK(b.discharge_reason() == "cell_undervoltage");
  CHECK(b.described(Fault::kCellUndervoltage) == "Cell under-voltage: cell 5, 2.45 V, limit 2.5 V");
  CHECK(b.bms.commands().charge_switch);
  b.cell(5) = 2.89f;
  b.run(60);
  CHECK_FALSE(b.discharging());
  b.cell(5) = 2.9f;
  b.run(9.9f);
  CHECK_FALSE(b.discharging());
  b.step();
  CHECK(b.bms.commands().discharge_switch);
  CHECK(b.charge_edges == 0);
}

TEST_CASE("a full cell stops charge once, however it relaxes above the release level (field failures 14 and 15)") {
  Bench b;
  b.start();
  for (int i = 0; i < 36000; i++) {
    b.cell(3) = b.charging() ? 3.66f : 3.55f;
    b.step();
  }
  CHECK(b.charge_edges == 1);
  CHECK(b.discharge_edges == 0);
  b.cell(3) = 3.4f;
  b.run(5);
  CHECK(b.charging());
}

TEST_CASE("a cell at 1 V stays locked out, also after a reset (field failure 14)") {
  Bench b;
  b.start().cell(1) = 1.0f;
  b.run(10);
  CHECK(b.charge_reason() == "cell_dead");
  b.bms.reset_faults();
  b.run(60);
  CHECK_FALSE(b.charging());
  CHECK_FALSE(b.discharging());
}

TEST_CASE("a limit trips at its value, after a warning below it") {
  Bench b;
  b.start().cell(2) = 3.649f;
  b.run(10);
  CHECK(b.bms.faults().severity(Fault::kCellOvervoltage) == Severity::kWarning);
  CHECK(b.charging());
  b.cell(2) = 3.65f;
  b.run(0.8f);
  CHECK_FALSE(b.charging());
}

TEST_CASE("a spike shorter than the delay is ridden out, and a flickering fault still trips") {
  Bench b;
  b.start();
  const auto pulses = [&b](float high_s, float low_s) {
    for (int i = 0; i < 20; i++) {
      b.cell(1) = 3.7f;
      b.run(high_s);
      b.cell(1) = 3.45f;
      b.run(low_s);
    }
  };
  pulses(0.5f, 2);
  CHECK(b.charge_edges == 0);
  pulses(0.3f, 0.1f);
  CHECK(b.charge_edges == 1);
}

TEST_CASE("nothing turns on into a cell that is already over its limit (field failure 4)") {
  Bench b;
  b.cell(9) = 3.7f;
  b.run(10);
  CHECK(b.charge_edges == 0);
  CHECK(b.discharging());
}

TEST_CASE("a pack measured as a whole trips on the pack's limits, once") {
  Layout layout = pack_16s();
  layout.has_cell_voltages = false;
  layout.has_pack_voltage = true;
  Bench b(layout);
  b.start().in.pack_v.value = 58.5f;
  b.run(1);
  CHECK(b.charge_reason() == "pack_overvoltage");
  b.in.pack_v.value = 39.0f;
  b.run(6);
  CHECK(b.discharge_reason() == "pack_undervoltage");
  CHECK(b.charging());
  CHECK(b.bms.history().size() == 2);
  b.in.pack_v.value = 20.0f;
  b.run(6);
  CHECK(b.charge_reason() == "cell_dead");
}

TEST_CASE("a wide spread blocks only the direction that widens it") {
  Bench b(pack_16s(), "chemistry=lfp,capacity_ah=280,cell_spread_trip_v=0.4");
  b.start().cell(4) = 2.8f;
  b.run(31);
  CHECK(b.discharge_reason() == "cell_spread_discharge");
  CHECK(b.bms.faults().event(Fault::kCellSpreadDischarge).source == 4);
  CHECK(b.charging());
}

TEST_CASE("emergency discharge lifts under-voltage for its time only") {
  Bench b;
  b.cells(2.45f);
  b.run(3);
  REQUIRE(b.bms.emergency_discharge(60).accepted());
  b.run(59);
  CHECK(b.discharge_reason() == "emergency");
  CHECK(b.discharging());

  SUBCASE("it expires") {
    b.run(1);
    CHECK(b.discharge_reason() == "cell_undervoltage");
  }
  SUBCASE("it ends at the chemistry's floor, and does not come back when the cell recovers") {
    b.bms.emergency_discharge(600);
    b.cell(2) = 2.0f;
    b.step();
    CHECK_FALSE(b.discharging());
    CHECK(words(b.bms.emergency_discharge(60)) == "emergency_discharge: needs every cell above 2 V");
    b.cell(2) = 2.3f;
    b.run(5);
    CHECK_FALSE(b.discharging());
  }
  SUBCASE("it lifts no other fault") {
    b.bms.emergency_discharge(600);
    b.probe(1) = 60.0f;
    b.run(2);
    CHECK(b.discharge_reason() == "discharge_too_hot");
  }
  SUBCASE("it cannot be endless") {
    CHECK(words(b.bms.emergency_discharge(3601)) == "duration: must be from 0 to 3600 s");
    CHECK_FALSE(b.bms.emergency_discharge(kUnknown).accepted());
  }
}
