// The link, and frames as a running Bms gives them. tests/microgrid/test_frames.py checks every field against the DBCs.
#include <map>

#include "esphome/components/cellwarden_inverter/inverter_link.h"
#include "support.h"

namespace cw::test {
namespace {

/// Behaves as ESP-IDF's TWAI driver does: recovery from bus-off leaves it stopped.
struct Port final : CanPort {
  bool send(const CanFrame &frame) override {
    if (now != State::kRunning || unplugged) return false;
    last[frame.id] = frame;
    if (frame.id == 0x351) cycles++;
    return true;
  }
  State state() override { return now; }
  void recover() override {
    REQUIRE(now == State::kBusOff);
    now = State::kRecovering;
  }
  void start() override {
    REQUIRE(now == State::kStopped);
    now = State::kRunning;
  }

  State now = State::kRunning;
  bool unplugged = false;
  std::map<int, CanFrame> last;
  int cycles = 0;
};

struct Linked : Bench {
  Linked() : Bench(steered_16s()) {}

  void run(float seconds) {
    for (uint32_t ms = 0; ms < to_ms(seconds); ms += kStepMs) {
      if (port.now == CanPort::State::kRecovering) port.now = CanPort::State::kStopped;
      link.report_to(bms);
      step();
      link.step(port, [this] { return summarize(bms); }, kStepMs);
    }
  }
  int word(int id, int index) { return ByteReader(std::span(port.last.at(id).data).subspan(2 * index)).get<int16_t>(); }

  Port port;
  InverterLink link{InverterProfile::kPylontech};
};

}  // namespace

TEST_CASE("field failure 26: frames come back within 5 s of bus-off, every time") {
  Linked bench;
  for (int i = 0; i < 50; i++) {
    bench.run(0.1f * static_cast<float>(i % 10 + 1));
    bench.port.now = CanPort::State::kBusOff;
    bench.port.last.clear();
    bench.run(4);
    REQUIRE(bench.port.last.size() == 6);
  }
}

TEST_CASE("field failure 26: an unplugged bus is reported, protection goes on, and frames resume") {
  Linked bench;
  bench.port.unplugged = true;
  bench.run(600);
  CHECK(bench.bms.faults().severity(Fault::kInverterLink) == Severity::kWarning);
  bench.cells(3.0f);
  bench.cell(4) = 2.45f;
  bench.run(3);
  CHECK_FALSE(bench.bms.commands().discharge_switch);
  bench.port.unplugged = false;
  bench.run(5);
  CHECK(bench.word(0x351, 2) == 0);
  CHECK(bench.word(0x35C, 0) == 0xB0);
  CHECK((bench.word(0x359, 0) & 0x04) != 0);
  CHECK(bench.bms.faults().severity(Fault::kInverterLink) == Severity::kNone);
}

TEST_CASE("field failure 27: frames go on at 1 Hz for a day, whether the inverter answers late or never") {
  Battery battery{.starting = false};
  for (const bool answers : {false, true}) {
    Port port;
    InverterLink link(InverterProfile::kPylontech);
    for (int tick = 0; tick < 864000; tick++) {
      if (answers && tick % 50 == 0) link.received(0x305);
      link.step(port, [&] { return battery; }, kStepMs);
    }
    CHECK(port.cycles == near(86400, 1.5));
    CHECK(link.answering() == answers);
    CHECK_FALSE(link.failing());
  }
}

TEST_CASE("field failure 29: discharge from a full pack with a charge limit of zero raises no alarm") {
  Linked bench;
  REQUIRE(words(bench.bms.apply("max_discharge_current_a=150,soc_cap_pct=90")) == "");
  bench.cells(3.45f);
  bench.run(400);
  bench.cells(3.35f);
  bench.current() = -20;
  bench.run(5);
  CHECK(bench.word(0x355, 0) == 100);
  CHECK(bench.word(0x351, 1) == 0);
  CHECK(bench.word(0x351, 2) == 1500);
  CHECK(bench.word(0x356, 1) == -200);
  CHECK(bench.word(0x359, 0) == 0);
  CHECK(bench.word(0x359, 1) == 0);
}

TEST_CASE("field failure 23: a pack that is marked as full shows 100 on CAN") {
  Linked bench;
  bench.run(1);
  for (const int percent : {100, 50}) {
    bench.bms.gauge().set_soc(static_cast<float>(percent));
    bench.run(2);
    CHECK(bench.word(0x355, 0) == percent);
  }
}

TEST_CASE("field failure 13: frost shows as -10.0 °C and stops the charge alone") {
  Linked bench;
  bench.probe(2) = -10;
  bench.run(5);
  CHECK(bench.word(0x356, 2) == -100);
  CHECK(bench.word(0x35C, 0) == 0x40);
  CHECK(bench.word(0x359, 0) == 0);
  CHECK(bench.word(0x359, 1) == 0x10);
}

TEST_CASE("field failure 22: nothing is sent until there is something true to say") {
  Linked bench;
  bench.in = {};
  bench.run(5);
  CHECK(bench.port.last.empty());
  bench.run(60);
  CHECK(bench.word(0x351, 0) == 540);
  CHECK(bench.word(0x351, 1) == 0);
  CHECK(bench.word(0x359, 0) == 0x0800);
  CHECK_FALSE(bench.port.last.contains(0x355));
  CHECK_FALSE(bench.port.last.contains(0x356));
}

}  // namespace cw::test
