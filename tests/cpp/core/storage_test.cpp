#include <cmath>

#include "memory_flash.h"

using namespace cw;
using namespace cw::test;

namespace {

constexpr std::array kAllRecords = {Record::kConfiguration, Record::kCalibration, Record::kState, Record::kHistory};

/// Changes what one record holds, differently each round, and saves it.
void change(Device &device, Record record, int round) {
  const auto amount = static_cast<float>(round);
  if (record == Record::kConfiguration) {
    REQUIRE(device.bms.apply(Patch{}.set(Setting::kOvercurrentDelayS, 2.0f + amount)).accepted());
  } else if (record == Record::kCalibration) {
    REQUIRE(device.bms.calibrate("cell1", 3.3f + 0.01f * amount).accepted());
  } else if (record == Record::kState) {
    REQUIRE(device.bms.gauge().set_soc(20.0f * amount).accepted());
  } else {
    device.cell(1) = 3.7f;
    device.run(1);
    device.cell(1) = 3.3f;
    device.run(6);
  }
}

/// The round of `change` that a device shows, or 0 for none.
int round_held(const Device &device, Record record) {
  const Bms &bms = device.bms;
  if (record == Record::kHistory) return static_cast<int>(bms.history().total());
  const float soc_pct = bms.gauge().status().soc_pct;
  const float amount = record == Record::kConfiguration ? bms.settings().overcurrent_delay_s() - 2.0f
                       : record == Record::kCalibration ? bms.calibration().offset(0) / 0.01f
                       : std::isnan(soc_pct)            ? 0.0f
                                                        : soc_pct / 20.0f;
  return static_cast<int>(std::lround(amount));
}

size_t newest_slot(const MemoryFlash &before, const MemoryFlash &after, Record record) {
  const size_t first = 2 * static_cast<size_t>(record);
  return before.slots[first] != after.slots[first] ? first : first + 1;
}

/// Flash after each of `rounds` saves of one record; the first entry is empty flash.
std::vector<MemoryFlash> saves(Record record, int rounds) {
  Device device;
  std::vector<MemoryFlash> stages(1);
  device.run(5);
  for (int round = 1; round <= rounds; round++) {
    change(device, record, round);
    REQUIRE(device.keeper.flush());
    stages.push_back(device.flash);
  }
  return stages;
}

bool shows_a_loss(Device &device) {
  device.step();
  return device.tripped(Fault::kSettingsLost) || device.bms.faults().severity(Fault::kStateLost) != Severity::kNone;
}

}  // namespace

TEST_CASE("a power cut at any byte of a save leaves the old or the new record (field failure 39)") {
  for (const Record record : kAllRecords) {
    const std::vector<MemoryFlash> stages = saves(record, 3);
    const size_t slot = newest_slot(stages[2], stages[3], record);
    const std::vector<uint8_t> &written = stages[3].slots[slot];
    for (const bool erases_first : {false, true}) {
      std::array<int, 4> seen{};
      for (size_t cut = 0; cut <= written.size(); cut++) {
        MemoryFlash flash = stages[2];
        flash.erases_first = erases_first;
        flash.cut_after = cut;
        flash.write(slot, written);
        Device restarted(flash);
        seen.at(round_held(restarted, record))++;
        REQUIRE_FALSE(shows_a_loss(restarted));
      }
      CHECK(seen[0] + seen[1] == 0);
      CHECK(seen[2] > 0);
      CHECK(seen[3] > 0);
    }
  }
}

TEST_CASE("any corrupt byte gives the older record, or defaults and a visible fault") {
  for (const Record record : kAllRecords) {
    const std::vector<MemoryFlash> stages = saves(record, 2);
    for (const int rounds : {1, 2}) {
      const size_t slot = newest_slot(stages[rounds - 1], stages[rounds], record);
      int fallen_back = 0;
      for (size_t at = 0; at < slot_bytes(slot); at++) {
        MemoryFlash flash = stages[rounds];
        flash.slots[slot][at] ^= 1U << (at % 8);
        Device restarted(flash);
        const int held = round_held(restarted, record);
        REQUIRE(held >= rounds - 1);
        REQUIRE(shows_a_loss(restarted) == (held == 0));
        fallen_back += held < rounds;
      }
      CHECK(fallen_back > static_cast<int>(kRecordHeaderBytes));
    }
  }
}

TEST_CASE("a failed save is a warning at once, the setting holds, and it is tried again (field failure 39)") {
  Device device;
  device.live(5);
  device.flash.broken = true;
  REQUIRE(device.bms.apply("cell_undervoltage_v=2.6").accepted());
  CHECK_FALSE(device.keeper.flush());
  device.live(0.2f);
  CHECK(device.bms.faults().severity(Fault::kStorageFailed) == Severity::kWarning);
  CHECK(device.bms.settings().cell_undervoltage_v() == 2.6f);
  CHECK(device.charging());
  device.flash.broken = false;
  device.live(62);
  CHECK(device.bms.faults().worst() == Severity::kNone);
  CHECK(Device(device.flash).bms.settings().cell_undervoltage_v() == 2.6f);
}

TEST_CASE("a full cycle a day takes at most 300 writes, and an idle day none (field failure 39)") {
  Device device({}, "chemistry=lfp,capacity_ah=280,estimator=counting");  // The bench's voltage ignores the charge.
  device.live(1);
  device.bms.gauge().set_soc(100);
  device.keeper.flush();
  uint32_t before = device.keeper.writes();
  for (const float amps : {-23.3f, 23.3f}) {
    device.current() = amps;
    device.live(12 * 3600, 5000);
  }
  CHECK(device.keeper.writes() - before <= 300);
  device.current() = 0.0f;
  device.live(24 * 3600, 10000);
  before = device.keeper.writes();
  device.live(24 * 3600, 10000);
  CHECK(device.keeper.writes() == before);
}

TEST_CASE("a fault that trips all day cannot wear the flash out") {
  Device device;
  for (int i = 0; i < 8640; i++) {
    device.bms.reset_faults();  // Otherwise each relapse would hold the trip for longer.
    device.probe(1) = 50.0f;
    device.live(3, 1000);
    device.probe(1) = 25.0f;
    device.live(7, 1000);
  }
  CHECK(device.bms.history().total() == 8640);
  CHECK(device.keeper.writes() <= 200);
}

TEST_CASE("trips and latches survive a power cut (field failure 30)") {
  Device device;
  device.live(1);
  device.cell(4) = 1.0f;
  device.live(6);
  Device restarted(device.flash);
  restarted.live(60);
  CHECK(restarted.charge_edges == 0);
  CHECK(restarted.charge_reason() == "cell_dead");
  CHECK(restarted.described(Fault::kCellDead) == "Cell too deeply discharged to charge: cell 4, 1 V, limit 1.5 V");
  CHECK(restarted.bms.history().size() == device.bms.history().size());
  CHECK(restarted.bms.history()[0].event.fault == Fault::kCellDead);
}

TEST_CASE("a power cut costs at most a point of charge, and no published total falls (field failures 22 and 32)") {
  Device device;
  device.live(1);
  device.bms.gauge().set_soc(83);
  device.keeper.flush();
  CHECK(Device(device.flash).bms.gauge().status().soc_pct == doctest::Approx(83).epsilon(0.001));
  device.current() = -100.0f;
  for (int i = 0; i < 100; i++) {
    device.live(17, 1000);
    const Device restarted(device.flash);
    REQUIRE(std::fabs(restarted.bms.gauge().status().soc_pct - device.bms.gauge().status().soc_pct) < 1.02f);
    REQUIRE(restarted.keeper.totals().energy_out_uwh >= device.keeper.totals().energy_out_uwh);
  }
  CHECK(device.keeper.totals().energy_out_uwh > 2'000'000'000);
}

TEST_CASE("the largest device's records fit their slots") {
  Layout layout = pack_16s();
  layout.series = kMaxCells;
  layout.probe_count = kMaxProbes;
  Device device({}, "chemistry=lfp,capacity_ah=280", layout);
  device.run(5);
  for (Channel channel = 0; channel < kChannelCount; channel++) {
    std::array<char, 16> name{};
    Text text(name);
    device.bms.calibrate(format_channel(channel, text).view(), channel < kPackChannel ? 3.3f : 25.0f);
  }
  for (int round = 0; round < 20; round++) change(device, Record::kHistory, round);
  CHECK(device.keeper.flush());
  const auto latching = std::ranges::count_if(kFaults, [](const FaultInfo &row) { return row.latch_after > 0; });
  constexpr size_t kLatchBytes = 11;
  const size_t slot = newest_slot({}, device.flash, Record::kHistory);
  const size_t used = ByteReader(std::span(device.flash.slots[slot]).subspan(10)).get<uint16_t>();
  CHECK(kRecordHeaderBytes + used + kLatchBytes * latching <= slot_bytes(slot));
}
