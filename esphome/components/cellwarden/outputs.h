// Sets ESPHome outputs to the core's commands.
#pragma once

#include <cstdint>
#include <vector>

#include "esphome/components/cellwarden_core/bms.h"
#include "esphome/components/output/binary_output.h"

namespace esphome::cellwarden {

class Outputs {
 public:
  void set_charge_switch(output::BinaryOutput *output) { charge_switch_ = output; }
  void set_discharge_switch(output::BinaryOutput *output) { discharge_switch_ = output; }
  void set_active_balancer(output::BinaryOutput *output) { active_balancer_ = output; }
  void add_bleeder(output::BinaryOutput *output) { bleeders_.push_back(output); }

  /// Writes what has changed, and in turn the rest: an expander may have missed a write, or been reset.
  void drive(const cw::Commands &commands);
  /// Makes the next `drive` write everything. `commands` is what the outputs hold until then.
  void assume(const cw::Commands &commands);
  const cw::Commands &driven() const { return driven_; }

  /// These two keep no state, so that the guard's task may call them.
  void force_switches(const cw::Commands &commands) const;
  void force_balancer_off() const;

 private:
  output::BinaryOutput *charge_switch_ = nullptr, *discharge_switch_ = nullptr, *active_balancer_ = nullptr;
  std::vector<output::BinaryOutput *> bleeders_;
  cw::Commands driven_;
  uint8_t turn_ = 0;
  bool known_ = false;
};

}  // namespace esphome::cellwarden
