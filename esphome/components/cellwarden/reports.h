// The hub's own reports. docs/device-api.md gives their JSON.
#pragma once

#include <string_view>

#include "json.h"

namespace esphome::cellwarden {

class Hub;

/// False where the topic is none of the hub's.
bool write_report(const Hub &hub, std::string_view topic, Json &json);

}  // namespace esphome::cellwarden
