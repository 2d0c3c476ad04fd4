// Failures that only show closed loop. The fault campaign holds the controller to each of these.
#include <utility>

#include "packs.h"

using namespace cw;
using namespace cw::sim;
using namespace cw::test;

namespace {

PlantSpec small_pack() {
  Layout layout = pack_16s();
  layout.series = 4;
  return {layout, Chemistry::kLfp, 100.0f};
}

PlantSpec quiet_pack() {
  PlantSpec spec = small_pack();
  spec.cell_sensor = {.resolution = 0.001f};
  spec.current_sensor = {.resolution = 0.1f};
  return spec;
}

struct Loop : Rig {
  explicit Loop(const PlantSpec &spec = small_pack()) : Rig(spec, "chemistry=lfp,capacity_ah=100") {}

  bool tripped(Fault id) const { return bms().faults().severity(id) == Severity::kTrip; }
  /// How often `on` turns false.
  template <typename On>
  int count_falls(float seconds, On on) {
    int falls = 0;
    bool before = on();
    run(seconds, kStepMs, [&] { falls += std::exchange(before, on()) && !on(); });
    return falls;
  }
  /// Gives quiet sensors something to follow.
  void vary_load() {
    for (int i = 0; i < 20; i++) {
      plant.bus.load_a = i % 2 == 0 ? 30.0f : 10.0f;
      run(2);
    }
  }
};

}  // namespace

TEST_CASE("a noisy cell reading that freezes is named, and released when it moves") {
  Loop loop;
  loop.run(15);
  set(loop.plant, "sensor_frozen", 1, "cell3");
  loop.run(5);
  CHECK(loop.tripped(Fault::kVoltageFrozen));
  CHECK(loop.bms().faults().event(Fault::kVoltageFrozen).source == 3);
  CHECK_FALSE(loop.outputs().charge_switch);
  clear_faults(loop.plant);
  loop.run(6);
  CHECK(loop.outputs().charge_switch);
}

TEST_CASE("when every noisy cell reading freezes, charging stops within one point") {
  Loop loop;
  loop.run(15);
  set(loop.plant, "sensor_frozen", 1, "all");
  set(loop.plant, "sensor_frozen", 0, "current");
  loop.run(60);
  CHECK(loop.outputs().discharge_switch);
  loop.plant.bus.source_a = 50.0f;
  loop.run(120);
  CHECK(loop.tripped(Fault::kVoltageFrozen));
  CHECK(loop.plant.meters().charge_in_ah < 1.0);
}

TEST_CASE("quiet cell readings that ignore a jump of the current are frozen") {
  Loop loop(quiet_pack());
  loop.vary_load();
  for (const char *cell : {"cell1", "cell2", "cell3", "cell4"}) set(loop.plant, "sensor_frozen", 1, cell);
  loop.run(10);
  CHECK_FALSE(loop.tripped(Fault::kVoltageFrozen));
  loop.plant.bus.load_a = 50.0f;
  loop.run(4);
  CHECK(loop.tripped(Fault::kVoltageFrozen));
}

TEST_CASE("steady coarse readings and a spike of the current reading are not frozen (field failure 7)") {
  Loop loop(quiet_pack());
  loop.vary_load();
  loop.run(600);
  set(loop.plant, "sensor_offset", 60, "current");
  loop.run(1);
  clear_faults(loop.plant);
  loop.run(60);
  CHECK(loop.bms().history().total() == 0);
}

TEST_CASE("a frozen current reading trips once the voltage shows that the load has changed") {
  Loop loop;
  loop.plant.bus.load_a = 10.0f;
  loop.run(15);
  set(loop.plant, "sensor_frozen", 1, "current");
  loop.run(15);
  CHECK(loop.outputs().discharge_switch);
  loop.plant.bus.load_a = 250.0f;
  loop.run(1);
  CHECK(loop.tripped(Fault::kCurrentFrozen));
}

TEST_CASE("a coarse current reading that was noisy for a while does not keep a resting pack off") {
  PlantSpec spec = quiet_pack();
  spec.current_sensor.offset = 0.1f;
  Loop loop(spec);
  set(loop.plant, "sensor_noise", 2, "current");
  loop.run(15);
  clear_faults(loop.plant);
  loop.run(15);
  set(loop.plant, "cell_voltage_v", 3.2f, "all");
  loop.run(1);
  CHECK(loop.tripped(Fault::kCurrentFrozen));
  loop.run(5);
  CHECK(loop.outputs().discharge_switch);
}

TEST_CASE("a lone voltage that drops out now and then does not interrupt the sparing of a diode") {
  PlantSpec spec = small_pack();
  spec.layout.series = 1;
  spec.bus.brownout_v = 0.0f;
  spec.bus.load_a = 20.0f;
  Loop loop(spec);
  loop.bms().request_charge(false);
  loop.run(2);
  set(loop.plant, "sensor_dropouts", 0.05f, "cell1");
  CHECK(loop.count_falls(30, [&] { return loop.outputs().charge_switch; }) == 0);
  CHECK(loop.outputs().charge_switch);
}

TEST_CASE("a wrong current reading does not hold a cold pack's charge switch closed") {
  Loop loop;
  loop.plant.bus.load_a = 20.0f;
  loop.run(15);
  SUBCASE("reversed") { set(loop.plant, "sensor_gain", -1, "current"); }
  SUBCASE("frozen") { set(loop.plant, "sensor_frozen", 1, "current"); }
  SUBCASE("offset") { set(loop.plant, "sensor_offset", -10, "current"); }
  loop.plant.bus.source_a = 50.0f;
  set(loop.plant, "temperature_c", -5);
  loop.run(3);
  const double before_ah = loop.plant.meters().charge_in_ah;
  CHECK(loop.count_falls(120, [&] { return loop.outputs().charge_switch; }) <= 7);
  CHECK(loop.plant.meters().charge_in_ah - before_ah < 0.01);
}

TEST_CASE("a load that keeps changing direction is spared the diode every time") {
  Loop loop;
  loop.bms().request_charge(false);
  loop.plant.bus.source_a = 20.0f;
  for (int i = 0; i < 10; i++) {
    loop.plant.bus.load_a = 70.0f;
    loop.run(0.5f);
    CHECK(loop.outputs().charge_switch);
    loop.run(1.5f);
    loop.plant.bus.load_a = 0.0f;
    loop.run(2);
    CHECK_FALSE(loop.outputs().charge_switch);
  }
}

TEST_CASE("a current sensor that averages over a second does not make an open switch look stuck") {
  PlantSpec spec = small_pack();
  spec.current_sensor.period_ms = 1000;
  spec.bus.source_a = 50.0f;
  for (int phase = 0; phase < 10; phase++) {
    Loop loop(spec);
    loop.run(3.0f + 0.1f * static_cast<float>(phase));
    loop.skip(700);  // A late step must not count as time with the switch open.
    loop.bms().request_charge(false);
    loop.run(4);
    CHECK_FALSE(loop.tripped(Fault::kChargeSwitchStuck));
  }
}

TEST_CASE("a loose wire does not latch a good cell as dead") {
  Loop loop;
  loop.run(1);
  set(loop.plant, "loose_wire_v", 2.2f, "cell2");
  loop.run(20);
  CHECK_FALSE(loop.outputs().charge_switch);
  clear_faults(loop.plant);
  loop.run(40);
  CHECK(loop.outputs().charge_switch);
}

TEST_CASE("a trip that only the open switch relieves waits longer each time (field failure 15)") {
  Loop loop;
  set(loop.plant, "cell_resistance_pct", 900, "cell1");
  loop.plant.bus.load_a = 150.0f;
  const auto allowed = [&] { return loop.bms().status().discharge.allowed; };
  CHECK(loop.count_falls(300, allowed) == 5);
  CHECK(loop.count_falls(600, allowed) == 2);
  loop.plant.bus.load_a = 0.0f;
  loop.bms().reset_faults();
  loop.run(11);
  CHECK(allowed());
}

TEST_CASE("a hot probe that falls silent does not release its trip") {
  Loop loop;
  set(loop.plant, "sensor_reads", 50, "temperature1");
  loop.run(3);
  set(loop.plant, "sensor_nan", 1, "temperature1");
  loop.run(14);
  CHECK(loop.tripped(Fault::kChargeTooHot));
}

TEST_CASE("a cell over its limit that is read only now and then still trips in its delay") {
  Bench b;
  b.start();
  for (int seen = 0; seen < 8; seen++) {
    b.cell(5) = kUnknown;
    b.step();
    b.cell(5) = 3.7f;
    b.step();
  }
  CHECK(b.tripped(Fault::kCellOvervoltage));
}

TEST_CASE("a bleeding cell that passes its limit trips in its delay (field failure 18)") {
  PlantSpec spec = small_pack();
  spec.layout.balancer = BalancerKind::kPassive;
  Loop loop(spec);
  set(loop.plant, "cell_voltage_v", 3.55f, "cell2");
  while (loop.outputs().bleed == 0) loop.step();
  set(loop.plant, "cell_voltage_v", 3.7f, "cell2");
  loop.run(0.8f);
  CHECK(loop.tripped(Fault::kCellOvervoltage));
}
