// The published experiments on a 6S3P lithium-ion pack tied to a 24 V bus (Ramos Zambrano and Revelo Fuelagán, 2025).
#include "support.h"

namespace cw::test {
namespace {

constexpr std::string_view kSettings =
    "chemistry=nmc,capacity_ah=6.6,cell_overvoltage_v=4.2,cell_overvoltage_release_v=4.0,cell_undervoltage_v=3.0,"
    "cell_undervoltage_release_v=3.4,charge_overcurrent_a=8,discharge_overcurrent_a=8,max_charge_current_a=3.3,"
    "max_discharge_current_a=3.3";

/// The board regulates the charge. The load knows nothing of any limit.
sim::PlantSpec six_cells(float soc) {
  Layout layout;
  layout.series = 6;
  layout.probe_count = 1;
  layout.has_charge_switch = layout.has_discharge_switch = layout.spare_body_diode = layout.steers_equipment = true;
  layout.balancer = BalancerKind::kActive;
  sim::PlantSpec spec(layout, Chemistry::kNmc, 6.6f);
  spec.soc = soc;
  spec.cell_sensor.noise = 0.005f;
  spec.bus.load_obeys = false;
  spec.bus.load_w = 10;
  return spec;
}

}  // namespace

TEST_CASE("the 24 V bus stays supplied through source steps") {
  sim::Rig rig(six_cells(0.7f), kSettings);
  rig.run(2);
  for (const float source_w : {0.0f, 5.0f, 10.0f, 20.0f, 200.0f, 2.0f, 40.0f, 0.0f}) {
    CAPTURE(source_w);
    rig.plant.bus.sun_w = source_w;
    rig.run(60, kStepMs, [&] {
      REQUIRE(rig.plant.flow().served_w == near(10, 0.01));
      REQUIRE(rig.plant.flow().bus_v == near(24, 1.5));
      REQUIRE(rig.plant.current_a() < 3.31f);
    });
    if (source_w < 100) CHECK(rig.plant.current_a() * rig.plant.flow().bus_v == near(source_w - 10, 0.1));
  }
}

TEST_CASE("three solar days leave no cell above its limit, and charge once a day") {
  sim::Rig rig(six_cells(0.5f), kSettings);
  rig.plant.cells[5].capacity_ah *= 0.9f;
  rig.plant.site = sim::Site{.sun_peak_w = 100, .clouds = 0.1f, .base_load_w = 6};
  rig.run(2);
  const double unserved_wh = rig.plant.meters().unserved_wh;
  float highest_v = 0;
  Edges finished;
  rig.run(3 * kDayS, 2000, [&] {
    highest_v = std::max(highest_v, rig.plant.highest_cell_v());
    finished.see(rig.bms().charging().finished());
  });
  CHECK(highest_v == near(4.16, 0.03));
  CHECK(finished.count == 6);
  CHECK(rig.bms().history().total() == 0);
  CHECK(rig.plant.meters().unserved_wh == near(unserved_wh, 0.001));
}

TEST_CASE("the load is cut off at night and comes back after sunrise") {
  sim::Rig rig(six_cells(0.4f), kSettings);
  rig.plant.site = sim::Site{.sun_peak_w = 100, .clouds = 0, .base_load_w = 10, .start_h = 19};
  rig.run(2);
  run_until(rig, 10 * kHourS, 1000, [&] { return !rig.bms().status().discharge.allowed; });
  CHECK(rig.plant.lowest_cell_v() == near(3.0, 0.03));
  CHECK(ccl(rig.bms()) == near(3.3, 0.01));
  run_until(rig, 14 * kHourS, 1000, [&] { return rig.bms().status().discharge.allowed; });
  CHECK(static_cast<float>(rig.plant.time_ms) / 3.6e6f + 19 - 24 == near(7, 1));
  rig.run(12 * kHourS, 2000, [&] { REQUIRE(rig.plant.flow().served_w == near(10, 0.01)); });
}

}  // namespace cw::test
