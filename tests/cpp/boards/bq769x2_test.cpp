#include <cmath>
#include <memory>

#include "esphome/components/cellwarden_bq769x2/driver.h"
#include "esphome/components/cellwarden_sim/random.h"
#include "tests/boards/components/cellwarden_emulator/bq769x2_chip.h"
#include "tests/cpp/core/bench.h"

namespace cw::bq {
namespace {

constexpr int kTs1 = 3, kTs3 = 5, kDchg = 7;
constexpr uint32_t kTickMs = 4;

/// A 16-cell board with a 0.3 mΩ shunt, whose load and charger push `demand_a` wherever a MOSFET lets them.
struct Rig final : Port {
  Rig() {
    board.pins[kTs1] = board.pins[kTs3] = PinUse::kCell;
    board.pins[kDchg] = PinUse::kMosfet;
    layout.hardware_protector = true;
    layout.balancer = BalancerKind::kPassive;
    layout.max_bleeders = 4;
    layout.ratings = {100.0f, 100.0f};
    chip.input_v.fill(3.3f);
  }
  Rig &boot(float seconds = 2) {
    bench = std::make_unique<test::Bench>(layout);
    bench->in = {};
    driver = std::make_unique<Driver>(board, *this);
    driver->configure(bench->bms);
    run(seconds);
    return *this;
  }
  bool transfer(std::span<const uint8_t> out, std::span<uint8_t> in) override {
    if (random.chance(lost_share)) return false;
    std::vector<uint8_t> sent(out.begin(), out.end());
    if (board.crc && random.chance(damaged_share)) damage(sent);
    const bool acknowledged = chip.transfer(sent, in);
    if (!in.empty() && random.chance(damaged_share)) damage(in);
    return acknowledged;
  }
  void damage(std::span<uint8_t> bytes) { bytes[random.below(static_cast<int>(bytes.size()))] ^= 1 << random.below(8); }

  void take(const Sample &sample) {
    for (int i = 0; i < layout.series; i++) bench->in.cell_v[i] = {sample.cell_v[i], 0};
    bench->in.current_a = {sample.current_a, 0};
    bench->in.temperature_c = {{{sample.pin_c[kTs1], 0}, {sample.pin_c[kTs3], 0}, {sample.pin_c[kDchg], 0}}};
    samples.push_back(sample);
  }
  void run(float seconds) {
    for (uint32_t ms = 0; ms < to_ms(seconds); ms += kTickMs) {
      chip.shunt_v = (demand_a > 0 ? chip.charge_fet : chip.discharge_fet) ? demand_a * 0.0003f : 0.0f;
      chip.advance(kTickMs);
      dark_ms += chip.discharge_fet ? 0 : kTickMs;
      predischarge_ms += chip.predischarge_fet ? kTickMs : 0;
      if (!alive) continue;
      if (driver->poll(kTickMs)) take(driver->sample());
      if ((now_ms += kTickMs) % kStepMs != 0) continue;
      driver->report(bench->bms);
      bench->step();
      driver->follow(bench->bms, bench->bms.commands());
      for (Reading &reading : bench->in.cell_v) reading.age_ms = add_ms(reading.age_ms, kStepMs);
    }
  }
  void apply(std::string_view settings) {
    REQUIRE(test::words(bench->bms.apply(settings)) == "");
    driver->configure(bench->bms);
  }
  bool both_on() const { return chip.charge_fet && chip.discharge_fet; }

  Board board{.shunt_ohm = 0.0003f, .short_circuit_a = 400.0f};
  Layout layout = test::pack_16s();
  emulator::Bq769x2Chip chip;
  std::unique_ptr<test::Bench> bench;
  std::unique_ptr<Driver> driver;
  std::vector<Sample> samples;
  sim::Random random;
  float demand_a = 0, lost_share = 0, damaged_share = 0;
  uint32_t now_ms = 0, dark_ms = 0, predischarge_ms = 0;
  bool alive = true;
};

TEST_CASE("a write is framed as in the manual's own examples") {
  struct Recorder final : Port {
    bool transfer(std::span<const uint8_t> out, std::span<uint8_t>) override {
      bytes.insert(bytes.end(), out.begin(), out.end());
      return true;
    }
    std::vector<uint8_t> bytes;
  } port;
  Link(port, 0x08, false).send(0x9180, 12410, 2);
  CHECK(port.bytes == std::vector<uint8_t>{0x3E, 0x80, 0x91, 0x7A, 0x30, 0x60, 0x44, 0x06});
}

TEST_CASE("cells, current and temperatures arrive ten times a second, with or without CRC") {
  for (const bool crc : {false, true}) {
    Rig rig;
    rig.board.crc = rig.chip.crc = crc;
    rig.chip.input_v[15] = 3.345f;
    rig.chip.pin_c[kTs3] = -12.3f;
    rig.demand_a = -87.65f;
    rig.boot().samples.clear();
    rig.run(5);
    CHECK(rig.samples.size() == 50);
    const Measurement &pack = rig.bench->bms.status().pack;
    CHECK(pack.cell_v[15] == doctest::Approx(3.345));
    CHECK(pack.current_a == doctest::Approx(-87.65).epsilon(0.0002));
    CHECK(pack.temperature_c[1] == doctest::Approx(-12.3).epsilon(0.005));
    CHECK(rig.driver->programmings() == 1);
  }
}

TEST_CASE("cells and bleeders follow the inputs that are used, on a BQ76942 too") {
  Rig rig;
  rig.chip.device_number = 0x7694;
  rig.board.inputs = 0b10'0000'0111;
  rig.layout.series = 4;
  rig.chip.input_v = {3.4f, 3.4f, 3.4f, 0, 0, 0, 0, 0, 0, 3.47f};
  rig.boot();
  CHECK(rig.bench->bms.status().pack.cell_v[3] == doctest::Approx(3.47));
  CHECK(rig.chip.balancing == 0b10'0000'0000);
  rig.run(6);
  CHECK(rig.chip.discharge_fet);

  rig.board.inputs = 0x8007;
  rig.boot().samples.clear();
  rig.run(2);
  CHECK(rig.samples.empty());
}

TEST_CASE("with the controller dead, the chip ends charging and balancing, and keeps the house lit") {
  Rig rig;
  rig.chip.input_v[2] = 3.5f;
  rig.boot();
  REQUIRE(rig.chip.balancing != 0);
  rig.demand_a = 20;
  rig.alive = false;
  rig.dark_ms = 0;
  rig.run(3.1f);
  CHECK_FALSE(rig.chip.charge_fet);
  CHECK(rig.chip.balancing == 0);
  rig.demand_a = -50;
  rig.run(60);
  CHECK(rig.dark_ms == 0);
}

TEST_CASE("with the controller dead, the chip cuts discharge at our limits") {
  Rig rig;
  rig.boot().apply("cell_undervoltage_v=2.8,discharge_overcurrent_a=60,discharge_temperature_max_c=50");
  rig.run(2);
  rig.alive = false;
  rig.chip.input_v[7] = 2.8f;
  rig.chip.pin_c[kTs1] = 50;
  rig.demand_a = -60;
  rig.run(20);
  REQUIRE(rig.chip.discharge_fet);
  float within_s = 5.1f;
  SUBCASE("a low cell") { rig.chip.input_v[7] = 2.72f; }
  SUBCASE("a hot cell") { rig.chip.pin_c[kTs1] = 52; }
  SUBCASE("a cold cell") { rig.chip.pin_c[kTs3] = -22; }
  SUBCASE("hot MOSFETs") { rig.chip.pin_c[kDchg] = 92; }
  SUBCASE("an overload") { rig.demand_a = -67; }
  SUBCASE("a surge") { rig.demand_a = -128, within_s = 0.35f; }
  SUBCASE("a short circuit") { rig.demand_a = -400, within_s = 0.004f; }
  SUBCASE("no trust in the chip") {
    rig.layout.hardware_protector = false;
    rig.alive = true;
    rig.boot().alive = false;
  }
  rig.run(within_s);
  CHECK_FALSE(rig.chip.discharge_fet);
}

TEST_CASE("the chip cuts a charge that a deceived controller allows") {
  Rig rig;
  rig.boot().demand_a = 20;
  SUBCASE("a high cell") { rig.chip.input_v[7] = 3.70f; }
  SUBCASE("a frozen cell") { rig.chip.pin_c[kTs1] = -2; }
  SUBCASE("a surge") { rig.demand_a = 210; }
  for (int ms = 0; ms < 5100 && rig.chip.charge_fet; ms += kTickMs) {
    rig.chip.shunt_v = rig.demand_a * 0.0003f;
    rig.chip.advance(kTickMs);
    rig.driver->poll(kTickMs);
  }
  CHECK_FALSE(rig.chip.charge_fet);
}

TEST_CASE("for any settings the chip's limits lie just outside ours, and inside the chemistry's ceiling") {
  sim::Random random(3);
  const Rig rig;
  for (int i = 0; i < 2000; i++) {
    const auto chemistry = static_cast<Chemistry>(i % kChemistryCount);
    Settings settings = resolve(Patch{}.set(chemistry), rig.layout);
    for (const Setting id :
         {Setting::kCellOvervoltageV, Setting::kCellUndervoltageV, Setting::kDischargeOvercurrentA}) {
      const Bounds range = bounds(id, settings, rig.layout);
      settings.set(id, random.uniform(range.min, range.max));
    }
    const Image image = make_image(rig.board, settings, rig.layout, false);
    const Limits chip = limits_of(image, rig.board);
    REQUIRE(image.back().size != 0);
    REQUIRE(chip.overvoltage_v >= settings.cell_overvoltage_v() - 0.001f);
    REQUIRE(chip.overvoltage_v <= std::min(settings.cell_overvoltage_v() + 0.076f, info(chemistry).ceiling_v));
    REQUIRE(chip.undervoltage_v < settings.cell_undervoltage_v());
    REQUIRE(chip.undervoltage_v > std::min(settings.cell_undervoltage_v() - 0.076f, 4.0f));
    REQUIRE(chip.discharge_a == doctest::Approx(1.1f * settings.discharge_overcurrent_a()).epsilon(0.01));
    REQUIRE(chip.short_circuit_a <= 400.0f);
  }
}

TEST_CASE("a restart of the controller does not interrupt the load") {
  Rig rig;
  rig.boot().demand_a = -40;
  rig.dark_ms = 0;
  rig.alive = false;
  rig.run(20);
  rig.alive = true;
  rig.boot(10);
  CHECK(rig.dark_ms == 0);
  CHECK(rig.driver->programmings() == 0);
  CHECK(rig.bench->bms.faults().worst() == Severity::kNone);
}

TEST_CASE("only a setting that changes the chip's limits interrupts the load, for under half a second") {
  Rig rig;
  rig.boot().dark_ms = 0;
  rig.apply("balance_delta_v=0.02,cell_overvoltage_v=3.64");
  rig.run(2);
  CHECK(rig.dark_ms == 0);
  rig.apply("cell_overvoltage_v=3.55");
  CHECK_FALSE(rig.driver->verified());
  rig.run(2);
  CHECK(rig.chip.memory(0x9278) == 71);
  CHECK(rig.dark_ms > 0);
  CHECK(rig.dark_ms < 500);
  CHECK(rig.both_on());
}

TEST_CASE("a reset at any moment is mended, and no current is ever read with the wrong gain") {
  for (int moment_ms = 0; moment_ms < 1500; moment_ms += 12) {
    Rig rig;
    rig.demand_a = -40;
    rig.boot(0.001f * static_cast<float>(moment_ms));
    rig.chip.reset();
    rig.run(2);
    CAPTURE(moment_ms);
    CHECK(rig.both_on());
    CHECK(rig.chip.memory(0x9278) == 73);
    CHECK(std::ranges::all_of(rig.samples, [](const Sample &sample) {
      return (sample.current_a == 0 || std::fabs(sample.current_a + 40) < 0.1f) && sample.cell_v[0] > 3.2f;
    }));
  }
}

TEST_CASE("a limit that changes inside the chip is found and put back") {
  Rig rig;
  rig.boot().chip.memory(0x9278) = 110;
  rig.run(7);
  CHECK(rig.chip.memory(0x9278) == 73);
  CHECK(rig.both_on());
}

TEST_CASE("a chip that will not take the limits never switches on") {
  Rig rig;
  SUBCASE("a stuck register") { rig.chip.stuck_address = 0x9278; }
  SUBCASE("sealed") { rig.chip.sealed = true; }
  rig.boot(20);
  CHECK(rig.dark_ms == 20000);
  CHECK(rig.bench->tripped(Fault::kProtectorUnverified));
}

TEST_CASE("lost and damaged transfers give no wrong reading and no interruption") {
  Rig rig;
  rig.board.crc = rig.chip.crc = true;
  rig.boot().demand_a = -40;
  rig.run(1);
  rig.lost_share = rig.damaged_share = 0.01f;
  rig.samples.clear();
  rig.dark_ms = 0;
  for (int i = 0; i < 3000; i++) {
    rig.run(0.1f);
    REQUIRE(rig.driver->verified());
  }
  CHECK(rig.bench->bms.history().total() == 0);
  CHECK(rig.samples.size() > 1500);
  CHECK(rig.dark_ms == 0);
  CHECK(std::ranges::all_of(rig.samples, [](const Sample &sample) {
    return std::fabs(sample.current_a + 40) < 0.1f && std::ranges::count(sample.cell_v, sample.cell_v[0]) == 16;
  }));
}

TEST_CASE("without CRC, a damaged status byte does not open the MOSFETs") {
  Rig rig;
  rig.boot().damaged_share = 0.003f;
  rig.dark_ms = 0;
  rig.run(600);
  CHECK(rig.dark_ms == 0);
}

TEST_CASE("a short circuit that the chip cuts is reported, and locks out the third time") {
  Rig rig;
  rig.boot().demand_a = -900;
  rig.run(1);
  CHECK(rig.bench->discharge_reason() == "protector_overcurrent");
  rig.run(200);
  CHECK(rig.bench->bms.faults().latched(Fault::kProtectorOvercurrent));
  CHECK(rig.chip.charge_fet);
}

TEST_CASE("pre-discharge into a short ends in 0.3 s and locks out after 3 tries (field failure 17)") {
  Rig rig;
  rig.board.predischarge = true;
  rig.boot(200);
  CHECK(rig.dark_ms == 200000);
  CHECK(rig.predischarge_ms <= 900);
  CHECK(rig.bench->bms.faults().latched(Fault::kPrechargeFailed));
}

TEST_CASE("emergency discharge moves the chip's limit to the floor, and back") {
  Rig rig;
  rig.boot().chip.input_v.fill(2.3f);
  rig.run(10);
  REQUIRE_FALSE(rig.chip.discharge_fet);
  REQUIRE(rig.bench->bms.emergency_discharge(30).accepted());
  rig.run(20);
  CHECK(rig.chip.discharge_fet);
  rig.run(12);
  CHECK_FALSE(rig.chip.discharge_fet);
  CHECK(rig.chip.memory(0x9275) == 48);
}

}  // namespace
}  // namespace cw::bq
