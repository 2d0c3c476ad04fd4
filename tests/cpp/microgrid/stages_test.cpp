#include "support.h"

namespace cw::test {
namespace {

sim::PlantSpec gel_block(float soc, Chemistry chemistry = Chemistry::kLeadAcidGel) {
  sim::PlantSpec spec(block_12v(), chemistry, 200);
  spec.soc = soc;
  spec.bus.source_a = 60;
  return spec;
}

float run_to_stage(sim::Rig &rig, std::string_view name, float limit_s = kDayS) {
  return run_until(rig, limit_s, 5000, [&] { return stage(rig.bms()) == name; });
}

}  // namespace

TEST_CASE("lead-acid goes through bulk, absorption and float, and starts again only at the recharge level") {
  sim::Rig rig(gel_block(0.5f), "chemistry=lead_acid_gel,capacity_ah=200");
  rig.run(60, 1000);
  CHECK(rig.plant.current_a() == near(40, 0.5));
  run_to_stage(rig, "absorption");
  rig.run(600, 5000);
  CHECK(rig.plant.pack_v() == near(14.4 - 6 * 0.003 * (rig.plant.probe_c(0) - 25), 0.02));
  run_to_stage(rig, "float");
  CHECK(rig.plant.soc() > 0.95f);
  rig.run(kHourS, 5000);
  CHECK(rig.plant.pack_v() == near(13.8, 0.06));
  rig.plant.bus.source_a = 0;
  rig.plant.bus.load_a = 2;
  rig.run(kHourS, 5000);
  CHECK(stage(rig.bms()) == "float");
  rig.plant.bus.load_a = 20;
  run_to_stage(rig, "bulk", 2 * kHourS);
  CHECK(rig.bms().history().total() == 0);
}

TEST_CASE("absorption lasts longer after a deeper discharge") {
  sim::Rig rig(gel_block(0.9f), "chemistry=lead_acid_gel,capacity_ah=200,absorption_tail_current_a=0");
  run_to_stage(rig, "float");
  const auto absorption_after = [&](float hours) {
    rig.plant.bus.source_a = 0;
    rig.plant.bus.load_a = 10;
    rig.run(hours * kHourS, 10000);
    rig.plant.bus.source_a = 60;
    rig.plant.bus.load_a = 0;
    REQUIRE(stage(rig.bms()) == "bulk");
    run_to_stage(rig, "absorption");
    return run_to_stage(rig, "float") / kHourS;
  };
  CHECK(absorption_after(3) == near(1.8, 0.5));
  CHECK(absorption_after(11) == near(6, 0.2));
}

TEST_CASE("a cloud does not pass for the tail current") {
  sim::Rig rig(gel_block(0.5f), "chemistry=lead_acid_gel,capacity_ah=200");
  run_to_stage(rig, "absorption");
  rig.plant.bus.source_a = 1;
  rig.run(kHourS, 5000);
  CHECK_FALSE(rig.bms().charging().finished());
}

TEST_CASE("voltages are compensated between 6 and 40 °C, and never into the protection limit") {
  Bench bench(block_12v(), "chemistry=lead_acid_gel,capacity_ah=200");
  bench.in.pack_v.value = 12.5f;
  const auto at = [&](float celsius) {
    bench.probe(1) = celsius;
    bench.run(1);
    return cvl(bench.bms);
  };
  CHECK(at(25) == near(14.4, 0.001));
  CHECK(at(35) == near(14.22, 0.001));
  CHECK(at(43) == near(14.13, 0.001));
  CHECK(at(15) == near(14.58, 0.001));
  CHECK(why(limits(bench.bms).charge_voltage_v) == "Compensated for temperature: 15 °C, reference 25 °C");
  CHECK(at(0) == near(14.7, 0.001));
  CHECK(limits(bench.bms).charge_voltage_v.reason == LimitReason::kProtection);
  REQUIRE(words(bench.bms.apply("cell_charge_voltage_v=2.35")) == "");
  CHECK(at(0) == near(6 * (2.35 + 0.003 * 19), 0.001));
}

TEST_CASE("a flooded battery is equalised when its interval has passed") {
  sim::Rig rig(gel_block(0.9f, Chemistry::kLeadAcidFlooded),
               "chemistry=lead_acid_flooded,capacity_ah=200,equalization_interval_days=1");
  run_to_stage(rig, "float");
  run_to_stage(rig, "equalization", 1.2f * kDayS);
  rig.run(kHourS, 5000);
  CHECK(rig.plant.pack_v() == near(6 * 2.58, 0.1));
  CHECK(run_to_stage(rig, "float") == near(kHourS, 10));
  CHECK(rig.bms().history().total() == 0);
}

TEST_CASE("the cap holds every day, and gives way to a full charge when one is due, across restarts") {
  sim::PlantSpec spec(steered_16s(), Chemistry::kLfp, 280);
  spec.soc = 0.7f;
  sim::Rig rig(spec, "chemistry=lfp,capacity_ah=280,soc_cap_pct=80,full_charge_interval_days=3", true);
  rig.plant.site = sim::Site{.sun_peak_w = 4000, .clouds = 0, .base_load_w = 300};
  rig.step();
  rig.bms().gauge().set_soc(70);
  std::array<float, 5> highest{};
  for (float &day : highest) {
    rig.run(kDayS, 10000, [&] { day = std::max(day, rig.bms().gauge().status().soc_pct); });
    rig.restart(true);
  }
  for (const int day : {0, 1, 2, 4}) CHECK(highest[day] == near(80, 1));
  CHECK(highest[3] > 99.5f);
}

TEST_CASE("a full-charge request passes the cap once") {
  sim::PlantSpec spec(steered_16s(), Chemistry::kLfp, 280);
  spec.bus.source_a = 100;
  sim::Rig rig(spec, "chemistry=lfp,capacity_ah=280,soc_cap_pct=60");
  run_until(rig, kDayS, 5000, [&] { return limits(rig.bms()).charge_current_a.reason == LimitReason::kSocCap; });
  REQUIRE(rig.bms().charging().request("full_charge", 0, kDayS).accepted());
  run_to_stage(rig, "float");
  CHECK(rig.plant.soc() > 0.97f);
  REQUIRE(rig.bms().charging().request("full_charge", 0, kDayS).accepted());
  rig.run(60, 1000);
  CHECK(stage(rig.bms()) == "float");
  CHECK_FALSE(limits(rig.bms()).force_charge);
}

TEST_CASE("a charger that ignores the current limit is stopped at the cap by the voltage limit") {
  sim::PlantSpec spec(steered_16s(), Chemistry::kLfp, 280);
  spec.bus.source_a = 60;
  spec.bus.charger.obeys_current = false;
  // A gauge that corrects its first guess would lift the cap, and rightly so.
  sim::Rig rig(spec, "chemistry=lfp,capacity_ah=280,soc_cap_pct=60,estimator=counting");
  run_until(rig, kDayS, 1000, [&] { return limits(rig.bms()).charge_current_a.reason == LimitReason::kSocCap; });
  const float capped = rig.plant.soc();
  rig.plant.bus.load_a = 20;
  rig.run(2 * kHourS, 1000);
  CHECK(rig.plant.soc() == near(capped, 0.01));
  CHECK(rig.bms().status().charge.allowed);
}

TEST_CASE("field failure 28: the voltage limit stops a charger that leaks past a current limit of zero") {
  Bench bench(steered_16s());
  bench.start();
  bench.cells(3.4f);
  bench.cell(5) = 3.56f;
  bench.current() = 0.6f;
  bench.run(5);
  CHECK(ccl(bench.bms) == 0.0f);
  CHECK(cvl(bench.bms) == near(54.37, 0.13));
  CHECK(why(limits(bench.bms).charge_voltage_v) == "High cell: cell 5, 3.56 V, limit 3.5 V");

  sim::PlantSpec spec(steered_16s(), Chemistry::kLfp, 280);
  spec.soc = 0.9f;
  spec.bus.source_a = 50;
  spec.bus.charger.leak_a = 0.6f;
  sim::Rig rig(spec, kLfp280);
  rig.plant.cells[4].soc += 0.06f;
  float highest_v = 0;
  const auto run = [&] {
    rig.run(6 * kHourS, 1000, [&] { highest_v = std::max(highest_v, rig.plant.highest_cell_v()); });
  };
  SUBCASE("it obeys the voltage limit") {
    run();
    CHECK(highest_v == near(3.53, 0.04));
    CHECK(rig.bms().history().total() == 0);
  }
  SUBCASE("it obeys neither") {
    rig.plant.bus.charger = {.voltage_v = 57.6f, .max_current_a = 10};
    run_until(rig, kDayS, 200, [&] { return !rig.bms().commands().charge_switch && rig.bms().status().ready; });
    CHECK(rig.plant.highest_cell_v() == near(3.65, 0.01));
    CHECK(why(limits(rig.bms()).charge_current_a).starts_with("Cell over-voltage: cell 5"));
  }
}

}  // namespace cw::test
