// Gives the scanner ESPHome's pins, voltage samplers and sensors.
#pragma once

#include <vector>

#include "esphome/components/sensor/sensor.h"
#include "esphome/components/voltage_sampler/voltage_sampler.h"
#include "esphome/core/component.h"
#include "esphome/core/gpio.h"
#include "scanner.h"

namespace esphome::cellwarden_scanner {

class ScannerComponent final : public Component, private cw::ScannerPort {
 public:
  cw::ScannerConfig &config() { return config_; }
  /// The lowest bit first.
  void add_select_pin(GPIOPin *pin) { pins_.push_back(pin); }
  void add_cell(sensor::Sensor *sensor, voltage_sampler::VoltageSampler *sampler, uint8_t channel, float gain);

  void setup() override;
  void dump_config() override;

 private:
  struct Cell {
    sensor::Sensor *sensor;
    voltage_sampler::VoltageSampler *sampler;
    uint8_t channel;
  };

  void select(int cell) override;
  float sample(int cell) override { return cells_[cell].sampler->sample(); }
  void publish(int cell, float volts) override { cells_[cell].sensor->publish_state(volts); }

  cw::ScannerConfig config_;
  cw::Scanner scanner_{config_, *this};
  std::vector<GPIOPin *> pins_;
  std::vector<Cell> cells_;
  uint32_t polled_at_ms_ = 0;
};

}  // namespace esphome::cellwarden_scanner
