// Wires the charger group to ESPHome's numbers, outputs, switches and sensors.
#pragma once

#include <vector>

#include "charger_group.h"
#include "esphome/components/cellwarden_microgrid/aged_sensor_component.h"
#include "esphome/components/cellwarden_microgrid/equipment_component.h"
#include "esphome/components/number/number.h"
#include "esphome/components/output/float_output.h"
#include "esphome/components/switch/switch.h"

namespace esphome::cellwarden_chargers {

/// Amps or volts, for a number or for an output whose full level means `full_scale`.
class SetPoint {
 public:
  void attach(number::Number *number) { number_ = number; }
  void attach(output::FloatOutput *output, float full_scale) {
    output_ = output;
    full_scale_ = full_scale;
  }
  /// NaN leaves it as it is.
  void write(float value) const;
  /// Safe from any task.
  void write_output(float value) const;

 private:
  number::Number *number_ = nullptr;
  output::FloatOutput *output_ = nullptr;
  float full_scale_ = 1.0f;
};

struct Wiring {
  void attach(switch_::Switch *target) { enable = target; }
  void write(const cw::ChargerCommand &command) const;

  SetPoint current_limit, voltage_limit;
  switch_::Switch *enable = nullptr;
  cellwarden_microgrid::AgedSensor current, voltage;
};

class Chargers final : public cellwarden_microgrid::Equipment {
 public:
  Chargers(std::span<const cw::ChargerSpec> specs, uint32_t interval_ms, uint32_t sensor_timeout_ms)
      : group_(specs), wiring_(specs.size()), interval_ms_(interval_ms), sensor_timeout_ms_(sensor_timeout_ms) {}
  Wiring &wiring(size_t index) { return wiring_[index]; }

  void after_step(const cw::Commands &commands, uint32_t dt_ms) override;
  void on_unsupervised(const cw::Commands &commands) override;
  void on_suspend() override;
  void on_resume() override { group_.reset(); }
  bool report(std::string_view topic, cellwarden::Json &json) override;

 private:
  cw::ChargerGroup group_;
  std::vector<Wiring> wiring_;
  uint32_t interval_ms_, sensor_timeout_ms_;
  uint32_t waited_ms_ = 0;
  bool charge_allowed_ = false;
};

}  // namespace esphome::cellwarden_chargers
