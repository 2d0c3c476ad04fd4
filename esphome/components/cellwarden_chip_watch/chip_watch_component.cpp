#include "chip_watch_component.h"

#include "esphome/core/log.h"

namespace esphome::cellwarden_chip_watch {
namespace {

const char *const TAG = "cellwarden_chip_watch";

/// With the chip's own set-up, a wrong reading lasts under the second that a sensor fault waits.
constexpr uint32_t kCheckMs = 400;

}  // namespace

void ChipWatch::setup() {
  for (Chip &chip : chips_) chip.expected = read(chip);
  set_interval(kCheckMs, [this] {
    for (Chip &chip : chips_) check(chip);
  });
}

std::optional<ChipWatch::Values> ChipWatch::read(const Chip &chip) {
  Values values{};
  for (size_t i = 0; i < values.size(); i++) {
    if (!chip.device->read_byte_16(chip.registers[i], &values[i])) return std::nullopt;
  }
  return values;
}

void ChipWatch::check(Chip &chip) {
  const std::optional<Values> values = read(chip);
  Component &component = *chip.component;
  if (!values || (values == chip.expected && !component.is_failed())) return;
  ESP_LOGW(TAG, "The chip at 0x%02X has come late or has been reset, and is set up again",
           chip.device->get_i2c_address());
  if (component.is_failed()) {
    component.reset_to_construction_state();
    component.call();
    // Failing took it off the main loop's list, and only this pair puts it back.
    if (!component.is_failed()) component.disable_loop();
    component.enable_loop();
  } else {
    component.setup();
  }
  chip.expected = read(chip);
}

}  // namespace esphome::cellwarden_chip_watch
