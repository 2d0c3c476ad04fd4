// Real inverters hear the limits in steps of 0.1, act on them seconds later, and measure the voltage differently.
#include <deque>

#include "support.h"

namespace cw::test {
namespace {

struct Outcome {
  float highest_v = 0, lowest_v = kUnlimited;
  Edges charge_enable;
};

/// Three hours with a 100 A charger and three with a 120 A load, on a pack whose fifth cell is 5 % weak.
Outcome cycle(sim::Rig &rig, size_t late_s, float offset_v) {
  rig.plant.cells[4].capacity_ah *= 0.95f;
  Outcome outcome;
  std::deque<sim::Limits> on_the_way(late_s, {54, 0, 0});
  const auto watch = [&] {
    const auto tenths = [](float value) { return std::floor(10 * value + 0.01f) / 10; };
    on_the_way.push_back({tenths(cvl(rig.bms())) + offset_v, tenths(ccl(rig.bms())), tenths(dcl(rig.bms()))});
    rig.plant.limits = on_the_way.front();
    on_the_way.pop_front();
    outcome.highest_v = std::max(outcome.highest_v, rig.plant.highest_cell_v());
    outcome.lowest_v = std::min(outcome.lowest_v, rig.plant.lowest_cell_v());
    outcome.charge_enable.see(limits(rig.bms()).charge_enabled());
  };
  rig.plant.bus.source_a = 100;
  rig.run(3 * kHourS, 1000, watch);
  CHECK(rig.plant.soc() > 0.97f);
  rig.plant.bus.source_a = 0;
  rig.plant.bus.load_a = 120;
  rig.run(3 * kHourS, 1000, watch);
  CHECK(rig.plant.soc() < 0.03f);
  return outcome;
}

}  // namespace

TEST_CASE("an inverter that is five seconds late and 0.3 V out fills and empties the pack without a trip") {
  sim::PlantSpec spec(steered_16s(), Chemistry::kLfp, 280);
  spec.soc = 0.8f;
  float offset_v = 0.3f;
  SUBCASE("high") {}
  SUBCASE("low") { offset_v = -0.3f; }
  SUBCASE("high, and it ignores the charge current limit") { spec.bus.charger.obeys_current = false; }
  sim::Rig rig(spec, kLfp280);
  rig.plant.cells[4].soc += 0.03f;
  const Outcome outcome = cycle(rig, 5, offset_v);
  CHECK(outcome.highest_v < 3.6f);
  CHECK(outcome.lowest_v > 2.6f);
  CHECK(outcome.charge_enable.count <= 2);
  CHECK(rig.bms().history().total() == 0);
}

TEST_CASE("a charger that stays a little short of the voltage limit does not keep a full battery in bulk") {
  sim::PlantSpec spec(block_12v(), Chemistry::kLeadAcidGel, 200);
  spec.soc = 0.9f;
  spec.bus.source_a = 30;
  spec.bus.charger = {.voltage_v = 14.2f};
  sim::Rig rig(spec, "chemistry=lead_acid_gel,capacity_ah=200");
  run_until(rig, kDayS, 5000, [&] { return rig.bms().charging().finished(); });
  CHECK(rig.plant.soc() > 0.97f);
}

}  // namespace cw::test
