#include "scanner_component.h"

#include "esphome/core/hal.h"
#include "esphome/core/log.h"

namespace esphome::cellwarden_scanner {
namespace {

const char *const TAG = "cellwarden_scanner";

/// The main loop alone comes by every 16 ms, which is too slow for a long stack.
constexpr uint32_t kPollMs = 8;

}  // namespace

void ScannerComponent::add_cell(sensor::Sensor *sensor, voltage_sampler::VoltageSampler *sampler, uint8_t channel,
                                float gain) {
  config_.gain[config_.cells++] = gain;
  cells_.push_back({sensor, sampler, channel});
}

void ScannerComponent::setup() {
  for (GPIOPin *pin : pins_) pin->setup();
  polled_at_ms_ = millis();
  set_interval(kPollMs, [this] {
    scanner_.poll(millis() - polled_at_ms_);
    polled_at_ms_ = millis();
  });
}

void ScannerComponent::select(int cell) {
  for (size_t i = 0; i < pins_.size(); i++) pins_[i]->digital_write((cells_[cell].channel >> i & 1U) != 0);
}

void ScannerComponent::dump_config() {
  ESP_LOGCONFIG(TAG, "Cell scanner:\n  Cells: %u\n  Front end: %s", unsigned{config_.cells},
                config_.front_end == cw::FrontEnd::kStacked ? "stacked" : "subtractor");
  for (GPIOPin *pin : pins_) LOG_PIN("  Select pin: ", pin);
}

}  // namespace esphome::cellwarden_scanner
