#include "power_component.h"

#include "esphome/components/cellwarden/hub.h"
#include "esphome/core/hal.h"
#include "esphome/core/log.h"
#ifdef USE_ESP32
#include <driver/gpio.h>
#endif

namespace esphome::cellwarden_power {
namespace {

const char *const TAG = "cellwarden_power";

constexpr uint32_t kBusTimeoutMs = 1000;

}  // namespace

BusVoltage::BusVoltage(sensor::Sensor *sensor) {
  if (sensor == nullptr) return;
  sensor->add_on_state_callback([this](float volts) {
    reading_.value = volts;
    published_at_ms_ = millis();
    fresh_ = true;
  });
}

cw::Reading BusVoltage::read(uint32_t dt_ms) {
  reading_.age_ms = fresh_ ? millis() - published_at_ms_ : cw::add_ms(reading_.age_ms, dt_ms);
  fresh_ = false;
  if (reading_.age_ms > kBusTimeoutMs) reading_.value = cw::kUnknown;
  return reading_;
}

void ContactorStage::before_step(cw::Readings &readings, uint32_t /*dt_ms*/) {
  current_a_ = &readings.current_a.value;
  raw_current_a_ = *current_a_;
  *current_a_ -= contactors_.zero_a();
}

void ContactorStage::shape(cw::Commands &commands, uint32_t dt_ms) {
  *current_a_ = raw_current_a_;
  if (dropped_.exchange(false)) contactors_.dropped();
  cw::ContactorInputs inputs{0, charger_->state, bus_.read(dt_ms).value, raw_current_a_};
  for (size_t i = 0; i < feedback_.size(); i++) {
    if (feedback_[i] != nullptr && feedback_[i]->state) inputs.closed |= 1U << i;
  }
  contactors_.step(hub().bms(), inputs, dt_ms);
  commands.charge_switch = contactors_.state() == cw::Contactors::State::kCharging;
  commands.discharge_switch = contactors_.state() == cw::Contactors::State::kDischarging;
}

void ContactorStage::after_step(const cw::Commands & /*commands*/, uint32_t /*dt_ms*/) {
  drive(contactors_.coils());
  const char *state = key(contactors_.state());
  if (state_sensor_ != nullptr && state_sensor_->state != state) state_sensor_->publish_state(state);
}

void ContactorStage::on_unsupervised(const cw::Commands &commands) {
  if (commands.discharge_switch) return;
  dropped_ = true;
  drive(0);
}

void ContactorStage::drive(uint8_t coils) const {
  for (size_t i = 0; i < coils_.size(); i++) coils_[i]->set_state((coils >> i & 1U) != 0);
}

void GateStage::after_step(const cw::Commands &commands, uint32_t dt_ms) {
  const cw::GateLevels levels = gates_.step(hub().bms(), commands, current_age_ms_, bus_.read(dt_ms), dt_ms);
  discharge_full_ = levels.discharge >= 1.0f;
  charge_gate_->set_level(levels.charge);
  discharge_gate_->set_level(levels.discharge);
}

/// A throttled transistor is never left alone.
void GateStage::on_unsupervised(const cw::Commands &commands) {
  charge_gate_->set_level(0.0f);
  discharge_full_ = discharge_full_ && commands.discharge_switch;
  if (!discharge_full_) discharge_gate_->set_level(0.0f);
}

void GateStage::on_resume() { gates_.restart(discharge_full_); }

void HeaterStage::after_step(const cw::Commands & /*commands*/, uint32_t dt_ms) {
  const bool outside = outside_power_ != nullptr ? outside_power_->state : always_outside_;
  const bool on = heater_.step(hub().bms(), outside, dt_ms);
  output_->set_state(on);
  if (state_sensor_ != nullptr) state_sensor_->publish_state(on);
}

void LatchStage::after_step(const cw::Commands & /*commands*/, uint32_t dt_ms) {
  if (latch_.step(hub().bms(), dt_ms) == held_) return;
  held_ = !held_;
  if (!held_) {
    ESP_LOGW(TAG, "A cell is empty, so the board switches itself off. Connect a charger and press the button.");
    hub().save();
  }
  hold(held_);
}

void LatchStage::hold(bool on) {
  if (pin_ == nullptr) {
    output_->set_state(on);
    return;
  }
  // The level is in place before the pin drives, so that it never dips.
  pin_->digital_write(on);
  pin_->setup();
  pin_->digital_write(on);
#ifdef USE_ESP32
  // A held pad keeps its level through a restart, an update and safe mode.
  const auto number = static_cast<gpio_num_t>(pin_->get_pin());
  gpio_hold_dis(number);
  if (on) gpio_hold_en(number);
#endif
}

}  // namespace esphome::cellwarden_power
