#include "bench.h"

using namespace cw;
using namespace cw::test;

TEST_CASE("two points correct a cell's gain and offset (field failure 10)") {
  Bench b;
  const auto apply_volts = [&b](float volts) {
    b.cell(3) = 1.02f * volts + 0.04f;
    b.run(10);
  };
  for (const float volts : {2.9f, 3.5f}) {
    apply_volts(volts);
    CHECK(words(b.bms.calibrate("cell3", volts)) == "");
  }
  for (const float volts : {2.5f, 3.3f, 3.65f}) {
    apply_volts(volts);
    CHECK(b.bms.status().pack.cell_v[2] == doctest::Approx(volts).epsilon(1e-4));
  }
  CHECK(b.bms.status().pack.cell_v[3] == 3.3f);
  CHECK(b.bms.clear_calibration("all").accepted());
  b.step();
  CHECK(b.bms.status().pack.cell_v[2] == b.cell(3));
}

TEST_CASE("current takes a zero and a gain in either order") {
  for (const auto &order : {std::array{0.0f, -50.0f}, std::array{-50.0f, 0.0f}}) {
    Bench b;
    for (const float amps : order) {
      b.current() = 0.95f * amps - 0.06f;
      b.run(15);
      CHECK(words(b.bms.calibrate("current", amps)) == "");
    }
    b.current() = 0.95f * 20.0f - 0.06f;
    b.step();
    CHECK(b.bms.status().pack.current_a == doctest::Approx(20.0).epsilon(1e-4));
  }
}

TEST_CASE("an entry that no working sensor could need is refused") {
  Bench b;
  b.current() = -20.0f;
  b.probe(2) = kUnknown;
  b.run(10);
  CHECK(words(b.bms.calibrate("cell1", 33.0f)) ==
        "cell1: reads 3.3 V before calibration, too far from the entry; check channel and wiring");
  CHECK(words(b.bms.calibrate("current", 20.0f)) == "current: reads -20 A, the opposite sign; charging is positive");
  CHECK_FALSE(b.bms.calibrate("current", 0.0f).accepted());
  CHECK_FALSE(b.bms.calibrate("cell1", kUnknown).accepted());
  CHECK(words(b.bms.calibrate("temperature2", 25.0f)) == "temperature2: has no reading to calibrate");
  for (const char *absent : {"cell0", "cell17", "pack", "temperature4"}) {
    CHECK(words(b.bms.calibrate(absent, 3.3f)) == std::string(absent) + ": is not an input of this device");
  }
  for (Channel channel = 0; channel < kChannelCount; channel++) CHECK_FALSE(b.bms.calibration().calibrated(channel));
}

TEST_CASE("small entries cannot add up to a large correction") {
  Bench b;
  b.run(5);
  CHECK(b.bms.calibrate("cell1", 3.1f).accepted());
  b.run(5);
  CHECK_FALSE(b.bms.calibrate("cell1", 2.9f).accepted());
}

TEST_CASE("a second point that implies a wild gain is refused") {
  Bench b;
  b.run(5);
  CHECK(b.bms.calibrate("cell1", 3.3f).accepted());
  b.cell(1) = 3.0f;
  b.run(10);
  CHECK(words(b.bms.calibrate("cell1", 3.15f)).starts_with("cell1: would need a gain of 0.5"));
  CHECK(b.bms.calibration().gain(0) == 1.0f);
}
