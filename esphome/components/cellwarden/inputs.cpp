#include "inputs.h"

#include "esphome/core/hal.h"

namespace esphome::cellwarden {
namespace {

cw::Reading &reading_of(cw::Channel channel, cw::Readings &readings) {
  if (channel < cw::kPackChannel) return readings.cell_v[channel];
  if (channel >= cw::kFirstProbeChannel) return readings.temperature_c[channel - cw::kFirstProbeChannel];
  return channel == cw::kPackChannel ? readings.pack_v : readings.current_a;
}

}  // namespace

void Inputs::add(cw::Channel channel, sensor::Sensor *sensor, bool inverted) {
  inputs_.push_back({.reading = &reading_of(channel, readings_), .inverted = inverted});
  sensor->add_on_state_callback([this, index = inputs_.size() - 1](float value) {
    Input &input = inputs_[index];
    input.reading->value = input.inverted ? -value : value;
    input.published_at_ms = millis();
    input.fresh = true;
  });
}

cw::Readings &Inputs::read(uint32_t dt_ms, bool simulated) {
  const uint32_t now_ms = millis();
  for (Input &input : inputs_) {
    // The clock only dates a reading within one step. From then on its age is counted, and so cannot wrap.
    const uint32_t fresh_age_ms = simulated ? 0 : now_ms - input.published_at_ms;
    input.reading->age_ms = input.fresh ? fresh_age_ms : cw::add_ms(input.reading->age_ms, dt_ms);
    input.fresh = false;
  }
  return readings_;
}

void Inputs::forget() {
  readings_ = {};
  for (Input &input : inputs_) input.fresh = false;
}

}  // namespace esphome::cellwarden
