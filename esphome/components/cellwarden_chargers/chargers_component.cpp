#include "chargers_component.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace esphome::cellwarden_chargers {

void SetPoint::write(float value) const {
  if (std::isnan(value)) return;
  write_output(value);
  if (number_ == nullptr) return;
  // Each write may be a Modbus message, so it is made only for a whole step's change, rounded down.
  const number::NumberTraits &traits = number_->traits;
  const float step = traits.get_step() > 0.0f ? traits.get_step() : 0.01f;
  const float stepped =
      std::max(traits.get_min_value(), std::min(step * std::floor(value / step + 0.01f), traits.get_max_value()));
  if (!number_->has_state() || !(std::fabs(number_->state - stepped) < 0.5f * step)) {
    number_->make_call().set_value(stepped).perform();
  }
}

void SetPoint::write_output(float value) const {
  if (output_ != nullptr) output_->set_level(value / full_scale_);
}

void Wiring::write(const cw::ChargerCommand &command) const {
  // Limits first, so that a charger never starts on old ones.
  voltage_limit.write(command.voltage_v);
  current_limit.write(command.current_a);
  if (enable != nullptr && enable->state != command.on) command.on ? enable->turn_on() : enable->turn_off();
}

void Chargers::after_step(const cw::Commands & /*commands*/, uint32_t dt_ms) {
  waited_ms_ = cw::add_ms(waited_ms_, dt_ms);
  const bool was_allowed = std::exchange(charge_allowed_, hub().bms().status().charge.allowed);
  if (waited_ms_ < interval_ms_ && (charge_allowed_ || !was_allowed)) return;
  std::array<cw::ChargerReading, cw::kMaxChargers> readings;
  for (size_t i = 0; i < wiring_.size(); i++) {
    readings[i] = {wiring_[i].current.take(waited_ms_, sensor_timeout_ms_),
                   wiring_[i].voltage.take(waited_ms_, sensor_timeout_ms_)};
  }
  group_.step(battery(), readings, std::exchange(waited_ms_, 0));
  for (size_t i = 0; i < wiring_.size(); i++) wiring_[i].write(group_.command(i));
}

void Chargers::on_unsupervised(const cw::Commands & /*commands*/) {
  for (const Wiring &wiring : wiring_) wiring.current_limit.write_output(0.0f);
}

// A charger that can only be told a voltage is left at the pack's own, or at the float voltage if that is lower.
void Chargers::on_suspend() {
  const cw::Bms &bms = hub().bms();
  const float float_v = static_cast<float>(bms.layout().series) * bms.settings().cell_float_voltage_v();
  const float resting_v = bms.configured() ? std::fmin(bms.status().pack.pack_v, float_v) : cw::kUnknown;
  for (const Wiring &wiring : wiring_) wiring.write({.voltage_v = resting_v});
}

bool Chargers::report(std::string_view topic, cellwarden::Json &json) {
  if (topic != "chargers") return false;
  json.list("chargers");
  for (size_t i = 0; i < wiring_.size(); i++) {
    const cw::ChargerCommand &command = group_.command(i);
    json.object("").boolean("on", command.on).number("current_limit", command.current_a, 2);
    json.number("voltage_limit", command.voltage_v, 2).end();
  }
  json.end();
  return true;
}

}  // namespace esphome::cellwarden_chargers
