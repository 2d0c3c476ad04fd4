#include "inverter_component.h"

#ifdef USE_CELLWARDEN_TWAI
#include <driver/twai.h>
#endif

namespace esphome::cellwarden_inverter {

void Inverter::on_start() {
  data_.reserve(canbus::CAN_MAX_DATA_LENGTH);
  bus_->add_callback([this](uint32_t id, bool extended, bool /*remote*/, const std::vector<uint8_t> & /*data*/) {
    if (!extended) link_.received(id);
  });
}

void Inverter::after_step(const cw::Commands & /*commands*/, uint32_t dt_ms) {
  link_.step(*this, [this] { return battery(); }, dt_ms);
  link_.report_to(hub().bms());
  answering_->publish_state(link_.answering());
}

bool Inverter::send(const cw::CanFrame &frame) {
  data_.assign(frame.data.begin(), frame.data.begin() + frame.size);
  return !bus_->is_failed() && bus_->send_data(frame.id, false, data_) == canbus::ERROR_OK;
}

#ifdef USE_CELLWARDEN_TWAI
// ESPHome's esp32_can never leaves bus-off, and keeps its handle to itself. These calls act on the first controller.
cw::CanPort::State Inverter::state() {
  twai_status_info_t status{};
  if (twai_get_status_info(&status) != ESP_OK || status.state == TWAI_STATE_RUNNING) return State::kRunning;
  if (status.state == TWAI_STATE_BUS_OFF) return State::kBusOff;
  return status.state == TWAI_STATE_STOPPED ? State::kStopped : State::kRecovering;
}

void Inverter::recover() { twai_initiate_recovery(); }

void Inverter::start() { twai_start(); }
#endif

}  // namespace esphome::cellwarden_inverter
