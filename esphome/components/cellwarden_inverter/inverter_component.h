// Puts the inverter link on one of ESPHome's CAN buses.
#pragma once

#include <vector>

#include "esphome/components/binary_sensor/binary_sensor.h"
#include "esphome/components/canbus/canbus.h"
#include "esphome/components/cellwarden_microgrid/equipment_component.h"
#include "esphome/core/defines.h"
#include "inverter_link.h"

namespace esphome::cellwarden_inverter {

class Inverter final : public cellwarden_microgrid::Equipment, public cw::CanPort {
 public:
  Inverter(canbus::Canbus *bus, cw::InverterProfile profile, binary_sensor::BinarySensor *answering)
      : bus_(bus), link_(profile), answering_(answering) {}

  void on_start() override;
  void after_step(const cw::Commands &commands, uint32_t dt_ms) override;
  void on_suspend() override { link_.suspend(*this, battery()); }

  bool send(const cw::CanFrame &frame) override;
#ifdef USE_CELLWARDEN_TWAI
  State state() override;
  void recover() override;
  void start() override;
#endif

 private:
  canbus::Canbus *bus_;
  cw::InverterLink link_;
  binary_sensor::BinarySensor *answering_;
  std::vector<uint8_t> data_;  ///< Kept, so that sending allocates nothing.
};

}  // namespace esphome::cellwarden_inverter
