#include "esphome/components/cellwarden_scanner/scanner.h"

#include <doctest/doctest.h>

#include <cmath>
#include <utility>

#include "esphome/components/cellwarden_sim/random.h"

namespace cw {
namespace {

/// A multiplexer whose output shows the old input for 2 ms, before a converter that answers one conversion late.
struct SlowMux final : ScannerPort {
  explicit SlowMux(FrontEnd front_end, int cells = 16) {
    config.front_end = front_end;
    config.cells = static_cast<uint8_t>(cells);
    config.gain.fill(front_end == FrontEnd::kStacked ? 23.0f : 2.0f);
    for (int i = 0; i < cells; i++) cell_v[i] = 3.0f + 0.02f * static_cast<float>(i);
  }
  void select(int cell) override {
    previous = std::exchange(selected, cell);
    switched_us = now_us;
  }
  float sample(int /*cell*/) override {
    conversions++;
    const int seen = now_us - switched_us >= 2000 ? selected : previous;
    float volts = cell_v[seen] - config.offset_v;
    for (int i = 0; config.front_end == FrontEnd::kStacked && i < seen; i++) volts += cell_v[i];
    now_us += 1300;
    return std::exchange(late_v, seen == broken ? kUnknown : volts / config.gain[seen]);
  }
  void publish(int cell, float volts) override {
    published[cell] = volts;
    worst_v = std::fmax(worst_v, std::fabs(volts - cell_v[cell]));
    scans += cell == config.cells - 1;
  }
  /// The loop comes by at uneven times, and has only a millisecond clock.
  void poll() {
    now_us += 100 + random.below(3000);
    const int before = conversions;
    scanner.poll(static_cast<uint32_t>(now_us / 1000 - polled_ms));
    polled_ms = now_us / 1000;
    most_at_once = std::max(most_at_once, conversions - before);
  }
  void run_scans(int count) {
    for (const int end = scans + count; scans < end;) poll();
  }

  ScannerConfig config{.period_ms = 0};
  Scanner scanner{config, *this};
  sim::Random random;
  std::array<float, kMaxCells> cell_v{}, published{};
  int64_t now_us = 0, switched_us = 0, polled_ms = 0;
  int selected = 0, previous = 0, broken = -1, scans = 0, conversions = 0, most_at_once = 0;
  float late_v = 0.0f, worst_v = 0.0f;
};

TEST_CASE("no channel shows another's voltage in 10,000 scans (field failure 9)") {
  SlowMux mux(FrontEnd::kSubtractor);
  mux.run_scans(10000);
  CHECK(mux.worst_v < 0.002f);
  CHECK(mux.most_at_once == 1);
}

TEST_CASE("the mock multiplexer does mix up channels without settling, or without a discarded conversion") {
  for (const auto &[settle_ms, discard] : {std::pair{0, 1}, std::pair{2, 0}}) {
    SlowMux mux(FrontEnd::kSubtractor);
    mux.config.settle_ms = settle_ms;
    mux.config.discard = static_cast<uint8_t>(discard);
    mux.run_scans(20);
    CHECK(mux.worst_v > 0.015f);
  }
}

TEST_CASE("a subtractor's offset is added back") {
  SlowMux mux(FrontEnd::kSubtractor, 6);
  mux.config.offset_v = 1.6f;
  mux.run_scans(1);
  CHECK(mux.published[5] == doctest::Approx(3.1));
}

TEST_CASE("a load step at any moment of a stacked scan lands on no single cell") {
  for (int moment = 0; moment < 80; moment++) {
    SlowMux mux(FrontEnd::kStacked, 10);
    mux.run_scans(1);
    for (int i = 0; i < moment; i++) mux.poll();
    for (float &volts : mux.cell_v) volts -= 0.1f;
    mux.run_scans(2);
    CAPTURE(moment);
    CHECK(mux.worst_v < 0.101f);
    CHECK(mux.published[9] == doctest::Approx(3.08).epsilon(0.0001));
  }
}

TEST_CASE("endless ripple slows a stacked scan and does not silence it") {
  SlowMux mux(FrontEnd::kStacked, 10);
  while (mux.now_us < 3000000) {
    mux.cell_v[0] = mux.random.uniform(2.9f, 3.1f);
    mux.poll();
  }
  CHECK(mux.scans >= 3);
}

TEST_CASE("a failed or out-of-range conversion is unknown, for both cells of a stacked tap") {
  SlowMux stacked(FrontEnd::kStacked, 10);
  stacked.config.discard = 2;
  stacked.config.max_input_v = 1.3f;
  stacked.run_scans(1);
  CHECK(stacked.published[8] == doctest::Approx(3.16));
  CHECK(std::isnan(stacked.published[9]));

  SlowMux broken(FrontEnd::kStacked, 10);
  broken.broken = 4;
  broken.run_scans(2);
  CHECK(std::isnan(broken.published[4]));
  CHECK(std::isnan(broken.published[5]));
  CHECK(broken.published[1] == doctest::Approx(3.02));
}

TEST_CASE("scans keep their period") {
  SlowMux mux(FrontEnd::kSubtractor, 4);
  mux.config.period_ms = 250;
  while (mux.now_us < 10000000) mux.poll();
  CHECK(mux.scans == doctest::Approx(10000 / (250 + 8 * 1.3)).epsilon(0.03));
}

}  // namespace
}  // namespace cw
