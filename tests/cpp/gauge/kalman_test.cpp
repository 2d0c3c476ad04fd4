// The Kalman estimate on a simulated pack whose tables are not the built-in profiles'.
#include <random>
#include <utility>

#include "benches.h"

namespace cw::test {
namespace {

constexpr std::string_view kHouse = "chemistry=lfp,capacity_ah=280";

sim::PlantSpec house(float soc, float offset_a) {
  sim::PlantSpec spec = cells(Chemistry::kLfp, 280.0f, soc);
  spec.current_sensor.offset = offset_a;
  return spec;
}

}  // namespace

TEST_CASE("an offset is flagged by day 14, and a normal charge syncs without a trip (field failure 21)") {
  Pack pack(house(0.55f, -0.06f), kHouse);
  pack.tell_soc();
  pack.flow(0.0f, kDayS, 60000);
  CHECK_FALSE(pack.status().soc_uncertain);
  pack.flow(0.0f, 13 * kDayS, 300000);
  CHECK(pack.status().soc_uncertain);
  pack.flow(0.0f, 16 * kDayS, 300000);
  CHECK(pack.status().soc_counting_pct == near(100.0 * pack.plant.soc() - 15.4, 0.5));
  CHECK(std::fabs(pack.error()) < 3.0f * pack.status().soc_sigma_pct);
  CHECK(std::fabs(pack.error()) < 7.7f);
  pack.charge(3.45f, 50.0f, 4 * kHourS);
  CHECK(pack.status().soc_pct == 100.0f);
  CHECK(pack.status().soc_counting_pct == 100.0f);
  CHECK_FALSE(pack.status().soc_uncertain);
  CHECK(pack.bms().history().total() == 0);
}

TEST_CASE("after zero calibration a month costs under 2 points (field failure 21)") {
  Pack pack(house(0.55f, -0.06f), kHouse);
  pack.flow(0.0f, 30.0f, 100);
  REQUIRE(pack.bms().calibrate("current", 0.0f).accepted());
  pack.tell_soc();
  pack.flow(0.0f, 30 * kDayS, 300000);
  CHECK(std::fabs(pack.error()) < 2.0f);
}

TEST_CASE("an idle pack with noisy sensors neither wanders nor grows its totals") {
  for (const Chemistry chemistry : {Chemistry::kLfp, Chemistry::kNmc, Chemistry::kLeadAcidAgm}) {
    CAPTURE(std::string(info(chemistry).key));
    sim::PlantSpec spec = cells(chemistry, 100.0f, 0.55f);
    spec.current_sensor.noise = 0.02f;
    spec.cell_sensor.noise = 0.002f;
    Pack pack(spec, std::string("capacity_ah=100,chemistry=") + info(chemistry).key);
    pack.tell_soc();
    pack.flow(0.0f, kHourS, 2000);
    const float settled_pct = pack.status().soc_pct;
    float widest = 0.0f;
    pack.run(kDayS, 5000, [&] { widest = std::max(widest, std::fabs(pack.status().soc_pct - settled_pct)); });
    CHECK(widest < 0.5f);
    CHECK(pack.bms().gauge().totals().energy_in_uwh + pack.bms().gauge().totals().energy_out_uwh < 200000);
  }
}

TEST_CASE("a drain that the sensor cannot see is caught from the voltage") {
  for (const auto &[chemistry, margin] : {std::pair{Chemistry::kNmc, 4.0f}, std::pair{Chemistry::kLfp, 8.0f}}) {
    sim::PlantSpec spec = cells(chemistry, 100.0f, 0.9f);
    spec.current_sensor.offset = 0.1f;
    Pack pack(spec, std::string("capacity_ah=100,chemistry=") + info(chemistry).key);
    pack.tell_soc();
    pack.flow(-0.1f, 30 * kDayS, 300000);
    CHECK(pack.status().soc_counting_pct > 85.0f);
    CHECK(std::fabs(pack.error()) < margin);
    // A plateau shows the size of the drain only roughly.
    CHECK(pack.status().current_offset_a == near(0.1, chemistry == Chemistry::kLfp ? 0.07 : 0.01));
  }
}

TEST_CASE("on the LiFePO4 plateau, a day of the same voltage brings no certainty") {
  Pack pack(house(0.55f, 0.0f), kHouse);
  pack.flow(0.0f, kDayS);
  CHECK(pack.status().soc_sigma_pct > 8.0f);
  CHECK(std::fabs(pack.error()) < 2.0f * pack.status().soc_sigma_pct);
  pack.move_to(0.08f, 40.0f);
  CHECK(pack.status().soc_sigma_pct < 4.0f);
  CHECK(std::fabs(pack.error()) < 4.0f);
}

TEST_CASE("a wrong state of charge is overruled, smoothly") {
  Pack pack(cells(Chemistry::kNmc, 50.0f, 0.3f), "chemistry=nmc,capacity_ah=50");
  pack.flow(0.0f, kHourS);
  pack.plant.set_soc(0.8f);
  float last_pct = pack.status().soc_pct, steepest = 0.0f;
  pack.run(kHourS, 1000, [&] {
    steepest = std::max(steepest, std::fabs(pack.status().soc_pct - std::exchange(last_pct, pack.status().soc_pct)));
  });
  CHECK(steepest < 0.051f);
  CHECK(std::fabs(pack.error()) < 6.0f);

  pack.bms().gauge().set_soc(20.0f);
  pack.flow(-5.0f, 600.0f, 1000);
  CHECK(std::fabs(pack.error()) < 6.0f);
}

TEST_CASE("the sample period, from 0.1 s to minutes, hardly changes the estimate") {
  std::vector<float> ends;
  for (const uint32_t dt_ms : {100U, 1000U, 15000U, 120000U}) {
    Pack pack(cells(Chemistry::kNmc, 50.0f, 0.9f, 1), "chemistry=nmc,capacity_ah=54");
    pack.tell_soc();
    for (int i = 0; i < 4; i++) {
      pack.flow(-35.0f, 600.0f, dt_ms);
      pack.flow(-5.0f, 360.0f, dt_ms);
    }
    ends.push_back(pack.status().soc_pct);
    CHECK(std::fabs(pack.error()) < 4.0f);
  }
  CHECK(std::ranges::max(ends) - std::ranges::min(ends) < 1.5f);
}

TEST_CASE("single precision stays sound through three years of daily cycles") {
  Pack pack(house(0.6f, 0.06f), kHouse);
  pack.tell_soc();
  float worst = 0.0f;
  for (int day = 0; day < 3 * 365; day++) {
    const float high = 0.7f + 0.02f * static_cast<float>(day % 11), low = 0.15f + 0.04f * static_cast<float>(day % 7);
    pack.flow((high - pack.plant.soc()) * 280.0f / 8, 8 * kHourS, 1200000);
    pack.flow((low - pack.plant.soc()) * 280.0f / 16, 16 * kHourS, 1200000);
    if (day > 30) worst = std::max(worst, std::fabs(pack.error()));
  }
  CHECK(worst < 6.0f);
  CHECK(pack.status().soc_sigma_pct > 1.0f);
  // Never full or empty, the capacity is only as good as the built-in curve: docs/accuracy.md states this limit.
  CHECK(pack.status().capacity_ah == doctest::Approx(pack.plant.usable_ah()).epsilon(0.1));
}

TEST_CASE("without a current sensor the voltage alone gives the state of charge") {
  sim::PlantSpec spec = cells(Chemistry::kNmc, 50.0f, 0.9f);
  spec.layout.has_current = spec.layout.has_cell_voltages = false;
  spec.layout.has_pack_voltage = true;
  spec.layout.probe_count = 0;
  Pack pack(spec, "chemistry=nmc,capacity_ah=50");
  pack.flow(-5.0f, 5 * kHourS);
  pack.flow(0.0f, kHourS);
  CHECK(std::fabs(pack.error()) < 7.0f);
  CHECK(std::isnan(pack.status().health_pct));
  CHECK(std::isnan(pack.status().time_to_empty_s));
}

TEST_CASE("with the voltage lost, counting goes on and the doubt grows") {
  Desk desk("chemistry=nmc,capacity_ah=10");
  desk.gauge.set_soc(80.0f);
  desk.hold(ocv_at(desk.gauge.profile(), 0.8f), 0.0f, 60.0f);
  const float sigma_pct = desk.status().soc_sigma_pct;
  desk.hold(kUnknown, -5.0f, kHourS);
  CHECK(desk.status().soc_pct == near(30.0, 0.3));
  CHECK(desk.status().soc_sigma_pct > 1.5f * sigma_pct);
}

TEST_CASE("no run of readings, however wild, leaves the status out of range") {
  std::mt19937 random(7);
  const auto pick = [&random](auto... choices) { return std::array{choices...}[random() % sizeof...(choices)]; };
  for (const ChemistryInfo &chemistry : kChemistries) {
    Desk desk(std::string("capacity_ah=0.5,chemistry=") + chemistry.key);
    desk.step(chemistry.nominal_v, 0.0f, 0);
    bool sound = true;
    for (int i = 0; i < 3000 && sound; i++) {
      desk.temperature_c = pick(kUnknown, -55.0f, 25.0f, 400.0f);
      desk.step(pick(kUnknown, 0.2f, chemistry.floor_v, chemistry.nominal_v, chemistry.ceiling_v),
                pick(kUnknown, 0.0f, 0.01f, -0.3f, 500.0f, -500.0f), pick(0U, 100U, 9000U, 60000U, 60000U, kForeverMs));
      const GaugeStatus &status = desk.status();
      for (const float percent : {status.soc_kalman_pct, status.soc_hybrid_pct, status.soc_counting_pct}) {
        sound = sound && percent >= 0.0f && percent <= 100.0f;
      }
      sound = sound && status.soc_sigma_pct > 0.0f && status.soc_sigma_pct < 200.0f && status.capacity_ah > 0.0f &&
              std::isfinite(status.capacity_ah) && status.energy_left_wh >= 0.0f;
    }
    CHECK_MESSAGE(sound, std::string(chemistry.key));
  }
}

}  // namespace cw::test
