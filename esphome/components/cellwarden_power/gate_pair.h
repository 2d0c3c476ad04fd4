// Back-to-back MOSFETs on a common port, each holding its direction to the core's current limit.
#pragma once

#include "esphome/components/cellwarden_core/bms.h"
#include "gate_regulator.h"

namespace cw {

struct GateLevels {
  float charge = 0.0f, discharge = 0.0f;
};

class GatePair {
 public:
  explicit GatePair(const GateConfig &config) : charge_(config), discharge_(config) {}

  /// Call after each `Bms::step`. `bus_v` is the voltage at the port's terminals.
  GateLevels step(Bms &bms, const Commands &commands, uint32_t current_age_ms, Reading bus_v, uint32_t dt_ms);
  /// The gates have been switched off from outside, as before an update.
  void restart(bool discharge_stayed_on);

 private:
  GateRegulator charge_, discharge_;
};

}  // namespace cw
