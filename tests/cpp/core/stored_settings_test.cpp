#include "memory_flash.h"

using namespace cw;
using namespace cw::test;

namespace {

constexpr const char *kYaml = "chemistry=lfp,capacity_ah=280,overcurrent_delay_s=3";

/// Flash of a device with kYaml, on which someone has changed two settings.
MemoryFlash changed_on_device(const char *change = "cell_undervoltage_v=2.7,overcurrent_delay_s=4") {
  Device device({}, kYaml);
  REQUIRE(words(device.bms.apply(change)) == "");
  REQUIRE(device.keeper.flush());
  return device.flash;
}

}  // namespace

TEST_CASE("stored settings win over an unchanged YAML, and a restart writes nothing") {
  Device device(changed_on_device(), kYaml);
  CHECK(device.bms.settings().overcurrent_delay_s() == 4.0f);
  CHECK(device.bms.settings().cell_undervoltage_v() == 2.7f);
  device.keeper.flush();
  CHECK(device.keeper.writes() == 0);
}

TEST_CASE("an edit of the YAML wins once, and other changes stay") {
  const char *edited = "chemistry=lfp,capacity_ah=280,overcurrent_delay_s=1";
  Device device(changed_on_device(), edited);
  CHECK(device.bms.settings().overcurrent_delay_s() == 1.0f);
  CHECK(device.bms.settings().cell_undervoltage_v() == 2.7f);
  device.bms.apply("overcurrent_delay_s=4");
  device.keeper.flush();
  CHECK(Device(device.flash, edited).bms.settings().overcurrent_delay_s() == 4.0f);
}

TEST_CASE("defaults follow a new capacity in the YAML") {
  const Device device(changed_on_device(), "chemistry=lfp,capacity_ah=5,overcurrent_delay_s=3");
  CHECK(device.bms.settings().charge_overcurrent_a() == 5.0f);
  CHECK(device.bms.settings().cell_undervoltage_v() == 2.7f);
}

TEST_CASE("a key that leaves the YAML goes back to its default") {
  CHECK(Device(changed_on_device("cell_undervoltage_v=2.7")).bms.settings().overcurrent_delay_s() == 2.0f);
}

TEST_CASE("a new chemistry in the YAML drops the old chemistry's limits") {
  const Device device(changed_on_device(), "chemistry=nmc,capacity_ah=280,overcurrent_delay_s=3");
  CHECK(device.bms.settings().cell_undervoltage_v() == 3.0f);
  CHECK(device.bms.settings().overcurrent_delay_s() == 3.0f);
}

TEST_CASE("a chemistry chosen on the device survives when the YAML names none") {
  Device device({}, "");
  device.live(5);
  CHECK(device.keeper.writes() == 0);
  device.bms.apply("chemistry=lto,capacity_ah=40");
  device.keeper.flush();
  CHECK(Device(device.flash, "").bms.settings().chemistry() == Chemistry::kLto);
}

TEST_CASE("limits stored for another cell count block charging until someone confirms the settings") {
  Layout smaller = pack_16s();
  smaller.series = 8;
  Device device(changed_on_device(), kYaml, smaller);
  device.live(10);
  CHECK(device.bms.settings().pack_overvoltage_v() == 30.0f);
  CHECK(device.charge_reason() == "settings_lost");
  CHECK(device.discharging());

  Device restarted(device.flash, kYaml, smaller);
  restarted.live(10);
  CHECK(restarted.charge_reason() == "settings_lost");
  restarted.bms.reset_faults();
  restarted.live(10);
  CHECK(restarted.charging());

  Device confirmed(restarted.flash, kYaml, smaller);
  confirmed.live(1);
  CHECK(confirmed.charging());
}

TEST_CASE("a rating lowered in the YAML takes its limit down with it, and nothing else") {
  Layout smaller = pack_16s();
  smaller.ratings.charge_current_a = 50.0f;
  Device device(changed_on_device(), kYaml, smaller);
  device.live(1);
  CHECK(device.bms.settings().charge_overcurrent_a() == 50.0f);
  CHECK(device.bms.settings().cell_undervoltage_v() == 2.7f);
}
