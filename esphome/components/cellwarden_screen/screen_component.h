// Words the status for a display of four lines, and redraws that display only while it answers: a display driver
// sends a frame in dozens of transfers, and on a hung bus would wait for each until the watchdog fired.
#pragma once

#include <array>

#include "esphome/components/cellwarden/hub.h"
#include "esphome/components/i2c/i2c.h"
#include "esphome/core/component.h"

namespace esphome::cellwarden_screen {

class Screen final : public Component {
 public:
  static constexpr int kLines = 4, kColumns = 20;

  explicit Screen(const cellwarden::Hub *hub) : hub_(hub) {}
  void set_display(PollingComponent *display, i2c::I2CDevice *device) {
    display_ = display;
    device_ = device;
  }

  void setup() override;
  const char *line(int row) const { return lines_[row].data(); }

 private:
  void redraw();

  const cellwarden::Hub *hub_;
  PollingComponent *display_ = nullptr;
  i2c::I2CDevice *device_ = nullptr;
  std::array<std::array<char, kColumns + 1>, kLines> lines_{};
};

}  // namespace esphome::cellwarden_screen
