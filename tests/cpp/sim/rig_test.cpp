#include <algorithm>

#include "packs.h"

using namespace cw;
using namespace cw::sim;
using namespace cw::test;

constexpr const char *kLfp = "chemistry=lfp,capacity_ah=280";

TEST_CASE("the controller stops a runaway charger at the cell limit") {
  PlantSpec spec = lfp_16s();
  spec.soc = 0.99f;
  spec.bus.source_a = 100.0f;
  Rig rig(spec, kLfp);
  set(rig.plant, "charger_runaway", 1);
  float highest_v = 0.0f;
  rig.run(200, kStepMs, [&] { highest_v = std::max(highest_v, rig.plant.highest_cell_v()); });
  CHECK(highest_v == near(3.65));
  CHECK(rig.plant.current_a() == 0.0f);
  CHECK(std::string(reason_key(rig.bms().status().charge)) == "cell_overvoltage");
}

TEST_CASE("the rig reports refused settings") {
  CHECK(words(Rig(lfp_16s(), kLfp).verdict()) == "");
  CHECK(std::string(Rig(lfp_16s(), "chemistry=lfp,cell_overvoltage_v=4.2").verdict().field()) == "cell_overvoltage_v");
  CHECK(std::string(Rig(lfp_16s(), "chemistry=lfp,colour=red").verdict().field()) == "colour");
}

TEST_CASE("a restart drops the outputs and brings back what was stored") {
  Rig rig(lfp_16s(), kLfp, true);
  REQUIRE(rig.bms().apply("cell_overvoltage_v=3.6").accepted());
  rig.run(5);
  CHECK(rig.outputs().discharge_switch);
  rig.restart(false);
  CHECK_FALSE(rig.outputs().discharge_switch);
  CHECK(rig.bms().settings().cell_overvoltage_v() == 3.6f);
  rig.run(1);
  CHECK(rig.outputs().discharge_switch);
}

TEST_CASE("letting go opens the switches until steps return") {
  PlantSpec spec = lfp_16s();
  spec.bus.source_a = 50.0f;
  Rig rig(spec, kLfp);
  rig.run(2);
  rig.skip(1000);
  CHECK(rig.plant.current_a() == near(50));
  rig.let_go();
  rig.skip(90000);
  CHECK(rig.plant.current_a() == 0.0f);
  rig.run(2);
  CHECK(rig.plant.current_a() == near(50));
}
