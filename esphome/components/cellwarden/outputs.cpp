#include "outputs.h"

namespace esphome::cellwarden {
namespace {

/// Each output is written again once in this many steps.
constexpr uint8_t kRefreshSteps = 10;

void set(output::BinaryOutput *output, bool on) {
  if (output != nullptr) output->set_state(on);
}

}  // namespace

void Outputs::drive(const cw::Commands &commands) {
  turn_ = (turn_ + 1) % kRefreshSteps;
  // Off comes before on, so that two neighbours never bleed at once between turns.
  for (const bool level : {false, true}) {
    size_t position = 0;
    const auto update = [&](output::BinaryOutput *output, bool was, bool wanted) {
      const bool refresh = position++ % kRefreshSteps == turn_;
      if (wanted == level && (wanted != was || refresh || !known_)) set(output, level);
    };
    update(charge_switch_, driven_.charge_switch, commands.charge_switch);
    update(discharge_switch_, driven_.discharge_switch, commands.discharge_switch);
    update(active_balancer_, driven_.active_balancer, commands.active_balancer);
    for (size_t i = 0; i < bleeders_.size(); i++)
      update(bleeders_[i], driven_.bleed >> i & 1U, commands.bleed >> i & 1U);
  }
  driven_ = commands;
  known_ = true;
}

void Outputs::assume(const cw::Commands &commands) {
  driven_ = commands;
  known_ = false;
}

void Outputs::force_switches(const cw::Commands &commands) const {
  set(charge_switch_, commands.charge_switch);
  set(discharge_switch_, commands.discharge_switch);
}

void Outputs::force_balancer_off() const {
  set(active_balancer_, false);
  for (output::BinaryOutput *bleeder : bleeders_) set(bleeder, false);
}

}  // namespace esphome::cellwarden
