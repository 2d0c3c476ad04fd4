// Takes a test's orders from standard input, one a line, and answers each with a line of JSON after "= ".
#pragma once

#include <string>

#include "esphome/components/cellwarden/hub.h"
#include "esphome/core/component.h"

namespace esphome::cellwarden_emulator {

class Console final : public Component {
 public:
  explicit Console(cellwarden::Hub *hub) : hub_(hub) {}
  /// The orders before the first `run` come before any other component is set up.
  float get_setup_priority() const override { return 2 * setup_priority::BUS; }
  void setup() override { take_orders(); }
  void loop() override;

 private:
  void take_orders();
  std::string obey(const std::string &order, const std::string &rest);
  std::string state();

  cellwarden::Hub *hub_;
  uint64_t until_us_ = 0, looped_at_us_ = 0, longest_loop_us_ = 0;
};

}  // namespace esphome::cellwarden_emulator
