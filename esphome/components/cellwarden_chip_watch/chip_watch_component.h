// ESPHome sets a chip up once. One that was absent then stays failed, and an INA2xx that has lost its calibration
// reads 0 A for ever. This sets either up again.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "esphome/components/i2c/i2c.h"
#include "esphome/core/component.h"

namespace esphome::cellwarden_chip_watch {

class ChipWatch final : public Component {
 public:
  void add(Component *component, i2c::I2CDevice *device, uint8_t first_register, uint8_t second_register) {
    chips_.push_back({component, device, {first_register, second_register}, std::nullopt});
  }

  void setup() override;
  /// Just after the chips.
  float get_setup_priority() const override { return setup_priority::DATA - 1.0f; }

 private:
  using Values = std::array<uint16_t, 2>;
  struct Chip {
    Component *component;
    i2c::I2CDevice *device;
    std::array<uint8_t, 2> registers;
    std::optional<Values> expected;
  };

  static std::optional<Values> read(const Chip &chip);
  static void check(Chip &chip);

  std::vector<Chip> chips_;
};

}  // namespace esphome::cellwarden_chip_watch
