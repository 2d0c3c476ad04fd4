// What the rules must do, in plain cases. tests/microgrid/test_net_agrees.py compares them with the Petri net.
#include "esphome/components/cellwarden_rules/rules.h"
#include "support.h"

namespace cw::test {
namespace {

constexpr std::array<Condition, 6> kConditions{{
    {"Low voltage", Quantity::kVoltage, true, WhenLost::kClear, {12.5f, 14.3f}, {12.0f, 13.0f}, 20000, 10000},
    {"Hot", Quantity::kTemperature, false, WhenLost::kSet, {40, 38}, {40, 38}, 0, 0},
    {"Low charge", Quantity::kStateOfCharge, true, WhenLost::kSet, {50, 55}, {50, 55}, 0, 0},
    {"Trip", Quantity::kTripped, false, WhenLost::kSet, {1, 0}, {1, 0}, 0, 0},
    {"Fridge", Quantity::kStateOfCharge, true, WhenLost::kKeep, {20, 30}, {20, 30}, 0, 0},
    {"Heater", Quantity::kDischargeCurrent, false, WhenLost::kKeep, {50, 10}, {50, 10}, 0, 0},
}};
constexpr std::array<uint32_t, 3> kLoads{0b010000, 0, 0b100000};
constexpr RuleSet kRules{.conditions = kConditions,
                         .start_mask = 0b01,
                         .veto_mask = 0b10,
                         .alarm_mask = 0b1100,
                         .load_masks = kLoads,
                         .generator = {30000, 600000, 60000, 3600000, 86400000, 900000},
                         .lost_hold_ms = 300000,
                         .load_step_ms = 5000};

struct Shed {
  void run(int seconds) {
    for (int i = 0; i < seconds; i++) rules.step(battery, {}, quiet, 1000);
  }
  /// "state, reason" after `seconds` more.
  std::string after(int seconds) {
    run(seconds);
    return std::string(key(rules.generator().state())) + ", " + rules.generator_reason();
  }
  std::string loads_after(int seconds) {
    run(seconds);
    return {rules.load_on(0) ? '1' : '0', rules.load_on(1) ? '1' : '0', rules.load_on(2) ? '1' : '0'};
  }

  Rules rules{kRules};
  Battery battery{.voltage_v = 12.8f, .current_a = 0, .soc_pct = 80, .hottest_c = 20, .coldest_c = 20};
  bool quiet = false;
};

}  // namespace

TEST_CASE("the generator waits its delay, warms up, serves its minimum run and cools down") {
  Shed shed;
  shed.battery.voltage_v = 12.5f;
  CHECK(shed.after(19) == "stopped, none");
  CHECK(shed.after(1) == "warming_up, Low voltage");
  CHECK_FALSE(shed.rules.generator().loaded());
  CHECK(shed.after(30) == "minimum_run, Low voltage");
  shed.battery.voltage_v = 14.3f;
  CHECK(shed.after(599) == "minimum_run, minimum_run");
  CHECK(shed.after(1) == "cooling_down, none");
  CHECK_FALSE(shed.rules.generator().loaded());
  CHECK(shed.after(60) == "stopped, none");
}

TEST_CASE("a veto stops it at once, refuses a manual start, and is not lifted by a restart") {
  Shed shed;
  shed.battery.voltage_v = 12;
  shed.run(60);
  shed.battery.hottest_c = 40;
  CHECK(shed.after(1) == "stopped, Hot");
  CHECK(words(shed.rules.start_generator()) == "generator: may not run: Hot");
  Shed restarted;
  restarted.battery = shed.battery;
  restarted.battery.hottest_c = 39;
  CHECK(restarted.after(60) == "stopped, Hot");
  restarted.battery.hottest_c = 38;
  CHECK(restarted.after(1) == "warming_up, Low voltage");
}

TEST_CASE("quiet hours use their own levels and put off a test run") {
  Shed shed;
  shed.quiet = true;
  shed.battery.voltage_v = 12.3f;
  CHECK(shed.after(90000) == "stopped, none");
  shed.battery.voltage_v = 12.8f;
  shed.quiet = false;
  CHECK(shed.after(1) == "warming_up, test_run");
  CHECK(shed.after(960) == "stopped, none");
  CHECK((within_hours(23 * 60, 22 * 60, 7 * 60) && within_hours(0, 22 * 60, 7 * 60) && within_hours(780, 780, 900)));
  CHECK_FALSE((within_hours(7 * 60, 22 * 60, 7 * 60) || within_hours(900, 780, 900)));
}

TEST_CASE("a manual run ends by itself") {
  Shed shed;
  shed.run(1);
  REQUIRE(shed.rules.start_generator().accepted());
  CHECK(shed.after(3599) == "running, manual");
  CHECK(shed.after(61) == "stopped, none");
}

TEST_CASE("a lost reading holds its condition for five minutes, then does as it was told") {
  Shed shed;
  shed.battery.voltage_v = 12;
  shed.run(700);
  SUBCASE("a start condition clears") {
    shed.battery.voltage_v = kUnknown;
    CHECK(shed.after(299) == "running, Low voltage");
    CHECK(shed.after(1) == "cooling_down, none");
  }
  SUBCASE("a veto sets") {
    shed.battery.hottest_c = kUnknown;
    CHECK(shed.after(299) == "running, Low voltage");
    CHECK(shed.after(1) == "stopped, Hot");
  }
}

TEST_CASE("a silenced alarm stays raised, and the next one sounds again") {
  Shed shed;
  shed.battery.soc_pct = 45;
  shed.run(1);
  CHECK(shed.rules.buzzer());
  shed.rules.silence();
  shed.run(60);
  CHECK((shed.rules.alarms() != 0 && !shed.rules.buzzer()));
  shed.battery.tripped = true;
  shed.run(1);
  CHECK(shed.rules.buzzer());
}

TEST_CASE("loads go one at a time, the least important first, and come back in the opposite order") {
  Shed shed;
  shed.battery.current_a = -60;
  CHECK(shed.loads_after(60) == "110");
  shed.battery.current_a = 0;
  CHECK(shed.loads_after(60) == "111");
  shed.battery.soc_pct = 20;
  CHECK(shed.loads_after(1) == "110");
  CHECK(shed.loads_after(5) == "100");
  CHECK(shed.loads_after(5) == "000");
  shed.battery.soc_pct = 30;
  CHECK(shed.loads_after(5) == "100");
  CHECK(shed.loads_after(10) == "111");
}

}  // namespace cw::test
