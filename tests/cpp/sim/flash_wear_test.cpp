#include "packs.h"

using namespace cw;
using namespace cw::sim;
using namespace cw::test;

TEST_CASE("with the default estimator and noisy sensors, a cycle a day and an idle day spare the flash") {
  PlantSpec spec = lfp_16s();
  spec.soc = 0.98f;
  Rig rig(spec, "chemistry=lfp,capacity_ah=280", true);
  const auto writes_in = [&rig](float hours, float amps) {
    const uint32_t before = rig.keeper().writes();
    rig.plant.bus.forced_a = amps;
    rig.run(hours * 3600.0f, 2000);
    return rig.keeper().writes() - before;
  };
  const uint32_t cycle = writes_in(12, -21.5f) + writes_in(12, 20.0f);
  MESSAGE("writes in a day with one cycle: ", cycle);
  CHECK(cycle > 150);
  CHECK(cycle <= 300);
  writes_in(24, 0.0f);
  CHECK(writes_in(24, 0.0f) == 0);
}
