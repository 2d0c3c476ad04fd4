// Charge stages, and the limits that chargers and inverters are asked to keep.
#pragma once

#include <cstdint>

#include "bytes.h"
#include "esphome/components/cellwarden_gauge/gauge.h"
#include "readings.h"
#include "settings.h"

namespace cw {

struct ChargeLimits {
  float charge_voltage_v = kUnknown;
  float charge_current_a = 0.0f;
  float discharge_current_a = 0.0f;
  bool hold_charge = false;  ///< Open the charge switch.
  bool hold_discharge = false;
};

struct ChargeInputs {
  const Measurement &pack;
  const GaugeStatus &gauge;
  bool charge_permitted;  ///< By faults and the user switch.
  bool discharge_permitted;
  bool balancing;
  bool emergency;
};

class ChargeControl {
 public:
  void configure(const Settings &settings, const Layout &layout) {
    limits_.charge_voltage_v = settings.cell_overvoltage_release_v() * static_cast<float>(layout.series);
  }
  void step(const ChargeInputs & /*inputs*/, uint32_t /*dt_ms*/) {}
  const ChargeLimits &limits() const { return limits_; }

  /// At most 64 bytes.
  void save(ByteWriter & /*out*/) const {}
  void load(ByteReader /*in*/) {}

 private:
  ChargeLimits limits_;
};

}  // namespace cw
