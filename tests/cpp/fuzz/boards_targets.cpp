#include <algorithm>
#include <cmath>

#include "esphome/components/cellwarden_bq769x2/driver.h"
#include "targets.h"
#include "tests/boards/components/cellwarden_emulator/bq769x2_chip.h"

namespace cw::fuzz {
namespace {

/// A real chip, of whose replies the input damages every seventh, by one mask each.
struct NoisyBus final : bq::Port {
  bool transfer(std::span<const uint8_t> out, std::span<uint8_t> in) override {
    const bool acknowledged = chip.transfer(out, in);
    if (!in.empty() && ++replies % 7 == 0 && noise.size() >= 2) {
      in[noise[0] % in.size()] ^= noise[1];
      noise = noise.subspan(2);
    }
    return acknowledged;
  }
  emulator::Bq769x2Chip chip;
  std::span<const uint8_t> noise;
  int replies = 0;
};

/// Whatever the chip seems to say, no MOSFET closes on its default limits, and no reading has the wrong scale.
bool bq769x2_replies(std::span<const uint8_t> bytes) {
  static const Bms kBms(Layout{.series = 16});
  const bq::Board board;
  NoisyBus bus;
  bus.noise = bytes;
  bus.chip.input_v.fill(3.3f);
  bus.chip.shunt_v = 0.01f;
  bq::Driver driver(board, bus);
  driver.configure(kBms);
  driver.command({.charge_switch = true, .discharge_switch = true});
  bool sampled = false;
  for (int i = 0; i < 220 && !sampled; i++) {
    bus.chip.advance(5);
    sampled = driver.poll(5);
    promise(!bus.chip.charge_fet || bus.chip.memory(0x9278) == 73);
  }
  promise(!sampled || std::fabs(driver.sample().current_a - 10.0f) < 0.02f);
  return sampled;
}

const Registered kBq769x2({"bq769x2_replies", bq769x2_replies,
                           [] { return std::vector<Bytes>{Bytes(24, 0), {0, 1, 33, 0xFF, 32, 0x10, 1, 0x80}}; }});

}  // namespace
}  // namespace cw::fuzz
