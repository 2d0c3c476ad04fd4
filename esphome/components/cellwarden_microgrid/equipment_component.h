// The base of components that tell equipment about the battery, be it this pack or a parallel bank.
#pragma once

#include "battery.h"
#include "esphome/components/cellwarden/hub.h"

namespace esphome::cellwarden_microgrid {

class BatterySource {
 public:
  virtual cw::Battery battery() const = 0;

 protected:
  ~BatterySource() = default;
};

class Equipment : public cellwarden::Extension {
 public:
  void set_source(const BatterySource *source) { source_ = source; }

 protected:
  ~Equipment() = default;
  cw::Battery battery() const { return source_ != nullptr ? source_->battery() : cw::summarize(hub().bms()); }

 private:
  const BatterySource *source_ = nullptr;
};

/// Publishes only what has changed, because every state is a row in Home Assistant's database.
template <typename TextSensor>
void show(TextSensor *sensor, std::string_view text) {
  if (sensor != nullptr && (!sensor->has_state() || sensor->state != text)) sensor->publish_state(std::string(text));
}

}  // namespace esphome::cellwarden_microgrid
