#include <cmath>

#include "packs.h"

using namespace cw;
using namespace cw::sim;
using namespace cw::test;

TEST_CASE("every chemistry's curve rises, and is full and empty inside its absolute limits") {
  for (size_t i = 0; i < kChemistryCount; i++) {
    const auto chemistry = static_cast<Chemistry>(i);
    CAPTURE(i);
    const CellType &type = cell_type(chemistry);
    for (size_t j = 1; j < type.ocv.size(); j++) {
      CHECK(type.ocv[j].soc > type.ocv[j - 1].soc);
      CHECK(type.ocv[j].volts > type.ocv[j - 1].volts);
    }
    Plant plant(PlantSpec(pack_16s(), chemistry, 100.0f));
    plant.set_soc(0.0f);
    CHECK(plant.lowest_cell_v() > info(chemistry).floor_v);
    plant.set_soc(1.0f);
    CHECK(plant.highest_cell_v() < info(chemistry).ceiling_v);
  }
}

TEST_CASE("a plain charger fills every chemistry and tapers, whatever the step length") {
  for (size_t i = 0; i < kChemistryCount; i++) {
    CAPTURE(i);
    PlantSpec spec(pack_16s(), static_cast<Chemistry>(i), 100.0f);
    spec.ideal().layout.series = 2;
    spec.bus.charger.voltage_v = 2 * spec.type.charge_v;
    spec.bus.source_a = 20.0f;
    Plant fine(spec);
    Plant coarse(spec);
    for (int step = 0; step < 3600; step++) fine.step(kClosed, 10000);
    for (int step = 0; step < 10; step++) coarse.step(kClosed, 3600000);
    CHECK(fine.soc() > 0.94f);
    CHECK(fine.current_a() < 1.5f);
    CHECK(fine.pack_v() == near(spec.bus.charger.voltage_v, 0.001));
    CHECK(coarse.pack_v() == near(fine.pack_v(), 0.001));
    CHECK(coarse.meters().charge_in_ah == near(fine.meters().charge_in_ah));
  }
}

TEST_CASE("a drain of 60 mA on 280 Ah is not lost in short steps") {
  Plant plant(lfp_16s().ideal());
  plant.bus.load_a = 0.06f;
  for (int step = 0; step < 6000; step++) plant.step(kClosed, kStepMs);
  CHECK((0.5 - plant.cells[0].soc) * 280 == near(0.01));
}

TEST_CASE("a load draws its power, and the sun covers it first") {
  Plant plant(lfp_16s().ideal());
  plant.bus.load_w = 2000.0f;
  plant.step(kClosed, 1000);
  CHECK(plant.pack_v() * plant.current_a() == near(-2000, 0.001));
  plant.bus.sun_w = 3000.0f;
  plant.step(kClosed, 1000);
  CHECK(plant.pack_v() * plant.current_a() == near(1000, 0.001));
  CHECK(plant.flow().supplied_w == near(3000));
}

TEST_CASE("an open MOSFET stops its own direction and passes the other through its diode") {
  Plant plant(lfp_16s());
  plant.bus.source_a = 50.0f;
  plant.step({.discharge_switch = true}, 1000);
  CHECK(plant.current_a() == 0.0f);
  plant.step({.charge_switch = true}, 1000);
  CHECK(plant.current_a() == near(50));
  CHECK(plant.flow().diode_w == near(35));
  plant.bus.source_a = 0.0f;
  plant.bus.load_w = 3600.0f;
  plant.step({.charge_switch = true}, 1000);
  CHECK(plant.current_a() == 0.0f);
  CHECK(plant.meters().unserved_wh == near(1));
}

TEST_CASE("a charger keeps the limits only while it obeys and hears them") {
  PlantSpec spec = lfp_16s();
  spec.bus.source_a = 100.0f;
  spec.bus.charger.leak_a = 0.6f;
  Plant plant(spec);
  plant.limits.charge_current_a = 0.0f;
  const auto amps = [&plant] {
    plant.step(kClosed, 1000);
    return plant.current_a();
  };
  CHECK(amps() == near(100));
  plant.bus.charger.obeys_current = true;
  CHECK(amps() == near(0.6));
  set(plant, "link_lost", 1);
  CHECK(amps() == near(100));
  clear_faults(plant);
  plant.bus.charger.obeys_voltage = true;
  plant.limits.charge_voltage_v = 50.0f;
  CHECK(amps() == 0.0f);
  set(plant, "charger_runaway", 1);
  CHECK(amps() == near(100));
}

TEST_CASE("bleeding 100 mA through 0.2 ohm leads reads 40 mV low, and 20 mV high next door") {
  PlantSpec spec = lfp_16s().ideal();
  spec.layout.balancer = BalancerKind::kPassive;
  spec.lead_ohm = 0.2f;
  spec.bleed_ohm = 32.5f;
  Plant plant(spec);
  plant.step({.bleed = 1U << 4U}, kStepMs);
  const auto error_v = [&plant](int i) { return plant.readings().cell_v[i].value - plant.cells[i].voltage_v; };
  CHECK(error_v(4) == near(-0.04));
  CHECK(error_v(3) == near(0.02));
  CHECK(error_v(5) == near(0.02));
  CHECK(error_v(6) == 0.0f);
}

TEST_CASE("the active balancer moves charge from high to low and loses none") {
  PlantSpec spec = PlantSpec(pack_16s(), Chemistry::kNmc, 2.0f).ideal();
  spec.layout.series = 2;
  spec.layout.balancer = BalancerKind::kActive;
  Plant plant(spec);
  set(plant, "cell_soc_pct", 70, "cell1");
  plant.step({.active_balancer = true}, 24 * 3600 * 1000);
  CHECK(plant.cells[0].soc == near(0.6, 0.02));
  CHECK(plant.cells[0].soc + plant.cells[1].soc == near(1.2, 1e-5));
}

TEST_CASE("lead-acid gives less at a high rate, and float adds nothing") {
  const auto delivered_ah = [](float amps) {
    PlantSpec spec = PlantSpec(pack_16s(), Chemistry::kLeadAcidFlooded, 100.0f).ideal();
    spec.soc = 1.0f;
    spec.bus.load_a = amps;
    Plant plant(spec);
    while (plant.lowest_cell_v() > 1.75f) plant.step(kClosed, 60000);
    return plant.meters().charge_out_ah;
  };
  CHECK(delivered_ah(5.0f) == near(100, 0.04));
  CHECK(delivered_ah(50.0f) < 85.0);
  PlantSpec spec = PlantSpec(pack_16s(), Chemistry::kLeadAcidFlooded, 100.0f).ideal();
  spec.soc = 1.0f;
  spec.bus.source_a = 10.0f;
  spec.bus.charger.voltage_v = 16 * 2.27f;
  Plant plant(spec);
  plant.step(kClosed, 72 * 3600 * 1000);
  CHECK(plant.meters().charge_in_ah > 5.0);
  CHECK(plant.cells[0].soc < 1.01);
}

TEST_CASE("a sensor keeps its period, noise and offset") {
  PlantSpec spec = lfp_16s();
  spec.layout.series = 1;
  spec.current_sensor = {.period_ms = 500, .noise = 0.2f, .offset = -0.06f};
  Plant plant(spec);
  double count = 0, sum = 0, squares = 0;
  for (int step = 0; step < 20000; step++) {
    plant.step(kClosed, kStepMs);
    const Reading reading = plant.readings().current_a;
    if (reading.age_ms != 0) continue;
    count++;
    sum += reading.value;
    squares += std::pow(reading.value + 0.06, 2);
  }
  CHECK(count == 4000);
  CHECK(sum / count == near(-0.06, 0.15));
  CHECK(std::sqrt(squares / count) == near(0.2, 0.04));
}

TEST_CASE("sensor faults show in the readings, and clearing mends them") {
  Plant plant(lfp_16s().ideal());
  plant.step(kClosed, kStepMs);
  const float rest_v = plant.cells[0].voltage_v;
  set(plant, "sensor_dead", 1, "cell1");
  set(plant, "sensor_frozen", 1, "cell2");
  set(plant, "sensor_nan", 1, "cell3");
  set(plant, "sensor_reads", 3.7f, "cell4");
  set(plant, "loose_wire_v", 0.5f, "cell5");
  set(plant, "sensor_gain", -1, "current");
  set(plant, "current_a", 100);
  plant.step(kClosed, 5000);
  const Readings &seen = plant.readings();
  CHECK(seen.cell_v[0].age_ms == 5000);
  CHECK(seen.cell_v[1].age_ms == 0);
  CHECK(seen.cell_v[1].value == rest_v);
  CHECK(std::isnan(seen.cell_v[2].value));
  CHECK(seen.cell_v[3].value == 3.7f);
  CHECK(seen.cell_v[4].value - seen.cell_v[5].value == near(1));
  CHECK(seen.current_a.value == near(-100));
  clear_faults(plant);
  plant.step(kClosed, kStepMs);
  for (int i = 0; i < 6; i++) CHECK(seen.cell_v[i].value == plant.cells[i].voltage_v);
  CHECK(seen.current_a.value == 0.0f);
}

TEST_CASE("a wrong control is refused with its cause") {
  Plant plant(lfp_16s());
  CHECK(words(set_control(plant, "moon_w", "", 1)) == "moon_w: is not a control of the simulated plant");
  CHECK(words(set_control(plant, "sun_w", "", -1)) == "sun_w: must be at least 0");
  CHECK(words(set_control(plant, "sun_w", "cell1", 1)) == "sun_w: takes no target");
  CHECK(words(set_control(plant, "load_a", "", kUnknown)) == "load_a: needs a number");
  CHECK_FALSE(set_control(plant, "cell_leak_a", "cell17", 1).accepted());
  CHECK_FALSE(set_control(plant, "cell_leak_a", "current", 1).accepted());
  CHECK_FALSE(set_control(plant, "sensor_dead", "pack", 1).accepted());
}

TEST_CASE("the sun shines by day only, and an override wins over it") {
  Plant plant(lfp_16s());
  plant.site = Site{.sun_peak_w = 1000.0f, .clouds = 0.0f, .start_h = 0.0f};
  CHECK(conditions(*plant.site, 3 * 3600 * 1000).sun_w == 0.0f);
  CHECK(conditions(*plant.site, 12 * 3600 * 1000).sun_w == near(1000));
  set(plant, "sun_w", 200);
  plant.step(kClosed, kStepMs);
  CHECK(plant.bus.sun_w == 200.0f);
  set(plant, "sun_w", kUnknown);
  plant.step(kClosed, kStepMs);
  CHECK(plant.bus.sun_w == 0.0f);
}
