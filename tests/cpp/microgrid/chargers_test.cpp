#include "esphome/components/cellwarden_chargers/charger_group.h"
#include "support.h"

namespace cw::test {
namespace {

constexpr ChargerSpec kSolar{.max_current_a = 20, .sets_current = true, .sets_voltage = true};

/// Four chargers on a 12 V 200 Ah gel bank, whose limit is 40 A. They hear a command half a second late and ramp to it.
struct Site {
  explicit Site(float soc = 0.3f) : rig(spec(soc), "chemistry=lead_acid_gel,capacity_ah=200") {}

  static sim::PlantSpec spec(float soc) {
    sim::PlantSpec made(block_12v(), Chemistry::kLeadAcidGel, 200);
    made.soc = soc;
    return made;
  }

  void step() {
    float total_a = -load_a;
    for (size_t i = 0; i < specs.size(); i++) {
      if (ticks % 10 == 5) heard[i] = group.command(i);
      const float terminal_v = rig.plant.pack_v() + cable_ohm * output_a[i];
      const float target_v = specs[i].sets_voltage ? heard[i].voltage_v : 16.0f;
      float wanted_a = std::min(sun_a[i], specs[i].sets_current ? heard[i].current_a : specs[i].max_current_a);
      wanted_a = heard[i].on ? std::min(wanted_a, output_a[i] + 20 * (target_v - terminal_v)) : 0;
      output_a[i] = std::clamp(output_a[i] + 0.3f * (wanted_a - output_a[i]), 0.0f, sun_a[i]);
      total_a += output_a[i];
      // Their own meters are a few percent out.
      readings[i].current_a = metered[i] ? output_a[i] * (i % 2 == 0 ? 1.03f : 0.97f) : kUnknown;
      readings[i].voltage_v = senses_voltage ? terminal_v : kUnknown;
    }
    rig.plant.bus.forced_a = total_a;
    rig.step();
    if (++ticks % 10 == 0) group.step(summarize(rig.bms()), readings, 1000);
    peak_a = std::max(peak_a, battery_a());
    least_a = std::min(least_a, battery_a());
  }
  void run(float seconds) {
    peak_a = -kUnlimited;
    least_a = kUnlimited;
    for (uint32_t ms = 0; ms < to_ms(seconds); ms += kStepMs) step();
  }
  void check_holds_limit() {
    run(120);
    CHECK(least_a > 38.0f);
    CHECK(peak_a < 42.0f);
  }
  float battery_a() const { return rig.plant.current_a(); }

  std::array<ChargerSpec, 4> specs{kSolar, kSolar, kSolar, kSolar};
  ChargerGroup group{specs};
  sim::Rig rig;
  std::array<float, 4> sun_a{20, 20, 20, 20}, output_a{};
  std::array<bool, 4> metered{true, true, true, true};
  std::array<ChargerCommand, 4> heard;
  std::array<ChargerReading, 4> readings;
  float load_a = 0, cable_ohm = 0, peak_a = 0, least_a = 0;
  bool senses_voltage = false;
  int ticks = 0;
};

}  // namespace

TEST_CASE("four chargers keep their shared limit within 5 % when one fails") {
  Site site;
  site.load_a = 8;
  bool falls_silent = false;
  SUBCASE("its meter reads zero") {}
  SUBCASE("its meter falls silent too") { falls_silent = true; }
  SUBCASE("none has a meter") { site.metered.fill(false); }
  site.run(30);
  CHECK(site.peak_a < 42.0f);
  site.check_holds_limit();
  site.sun_a[1] = 0;
  site.metered[1] = site.metered[1] && !falls_silent;
  site.run(8);
  CHECK(site.peak_a < 42.0f);
  site.check_holds_limit();
  for (const int i : {0, 2, 3}) CHECK(site.output_a[i] == near(16, 0.5));
}

TEST_CASE("metered chargers do not overshoot when the sun comes back, and share evenly again") {
  Site site;
  site.sun_a = {20, 3, 20, 0};
  site.run(30);
  site.check_holds_limit();
  site.sun_a.fill(4);
  site.run(60);
  CHECK(site.battery_a() == near(16, 0.1));
  site.sun_a.fill(20);
  site.run(90);
  CHECK(site.peak_a < 43.0f);
  site.check_holds_limit();
  for (const float output_a : site.output_a) CHECK(output_a == near(10, 0.5));
}

TEST_CASE("unmetered chargers are pulled back within seconds when the sun comes back") {
  Site site;
  site.metered.fill(false);
  site.sun_a.fill(4);
  site.run(60);
  site.sun_a.fill(12);
  site.run(12);
  site.check_holds_limit();
}

TEST_CASE("chargers carry a DC load while the battery takes nothing") {
  Site site;
  site.load_a = 15;
  site.run(30);
  REQUIRE(site.rig.bms().charging().request("hold", 0, 600).accepted());
  site.run(120);
  site.run(60);
  CHECK(site.peak_a < 0.2f);
  CHECK(site.least_a > -1.0f);
}

TEST_CASE("the drop in the cables is made up for") {
  Site site(0.95f);
  site.cable_ohm = 0.04f;
  site.load_a = 20;
  float short_v = 0;
  SUBCASE("not where nothing is known of it") { short_v = 0.3f; }
  SUBCASE("from their resistance") {
    for (ChargerSpec &spec : site.specs) spec.cable_ohm = site.cable_ohm;
  }
  SUBCASE("from the chargers' own voltage") { site.senses_voltage = true; }
  site.run(900);
  CHECK(site.rig.plant.pack_v() == near(cvl(site.rig.bms()) - short_v, short_v > 0 ? 0.1 : 0.02));
}

TEST_CASE("chargers whose voltage cannot be set are held at the voltage limit by their current") {
  Site site(0.95f);
  for (ChargerSpec &spec : site.specs) spec.sets_voltage = false;
  float highest_v = 0;
  for (int i = 0; i < 9000; i++) {
    site.step();
    highest_v = std::max(highest_v, site.rig.plant.pack_v());
  }
  CHECK(highest_v < 14.5f);
  CHECK(site.rig.plant.pack_v() == near(cvl(site.rig.bms()), 0.02));
}

TEST_CASE("chargers that can only be switched come on as far as the limit allows, and go off on a fault") {
  Site site;
  site.specs.fill({.max_current_a = 15, .has_switch = true});
  site.run(300);
  CHECK(site.peak_a == near(30, 0.1));
  site.load_a = 10;
  site.run(30);
  CHECK(site.battery_a() == near(35, 0.1));
  site.rig.plant.set_temperature(48);
  site.run(6);
  CHECK(site.battery_a() == near(-10, 0.1));
}

TEST_CASE("without the battery's current, the allowances add up to the limit") {
  const std::array specs{kSolar, ChargerSpec{.max_current_a = 60, .sets_current = true, .sets_voltage = true}};
  ChargerGroup group(specs);
  Battery battery{.voltage_v = 13, .capacity_ah = 200};
  battery.limits.charge_voltage_v = {14.4f, LimitReason::kSetting};
  battery.limits.charge_current_a = {40, LimitReason::kSetting};
  group.step(battery, std::array<ChargerReading, 2>{}, 1000);
  CHECK_FALSE(group.command(0).on);
  battery.starting = false;
  group.step(battery, std::array<ChargerReading, 2>{}, 1000);
  CHECK(group.command(0).current_a == 10.0f);
  CHECK(group.command(1).current_a == 30.0f);
  CHECK(group.command(1).voltage_v == 14.4f);
}

}  // namespace cw::test
