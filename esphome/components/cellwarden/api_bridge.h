// Offers the commands as actions of ESPHome's native API, and sends reports and faults as Home Assistant events.
#pragma once

#include "esphome/core/defines.h"
#ifdef USE_API

#include "extension.h"

namespace esphome::cellwarden {

class ApiBridge final : public Extension {
 public:
  void on_start() override;
  void on_fault(const cw::FaultEvent &event) override;
};

}  // namespace esphome::cellwarden

#endif
