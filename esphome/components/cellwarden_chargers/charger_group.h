// Makes several chargers act as one: one voltage, and one current limit measured at the battery.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "esphome/components/cellwarden_microgrid/battery.h"

namespace cw {

inline constexpr size_t kMaxChargers = 8;

struct ChargerSpec {
  float max_current_a = 0.0f;
  float cable_ohm = 0.0f;  ///< Both conductors.
  bool sets_current = false, sets_voltage = false, has_switch = false;
};

/// At the charger's own terminals; NaN where it is not fitted or silent.
struct ChargerReading {
  float current_a = kUnknown, voltage_v = kUnknown;
};

struct ChargerCommand {
  float current_a = 0.0f;
  float voltage_v = kUnknown;  ///< NaN until the battery has started.
  bool on = false;
};

class ChargerGroup {
 public:
  /// At most kMaxChargers. They outlive this object.
  explicit ChargerGroup(std::span<const ChargerSpec> specs) : specs_(specs) {}

  /// Call no faster than the chargers follow a command: about once a second. One reading for each charger.
  void step(const Battery &battery, std::span<const ChargerReading> readings, uint32_t dt_ms);
  /// Starts again from no current.
  void reset();
  const ChargerCommand &command(size_t index) const { return commands_[index]; }

 private:
  float headroom_a(const Battery &battery);
  float allotted_a() const;
  void share_blindly(const Battery &battery);
  void share(const Battery &battery, std::span<const ChargerReading> readings, float room_a);
  void even_out(std::span<const ChargerReading> readings);
  void switch_fixed(const Battery &battery, float room_a, uint32_t dt_ms);
  float voltage_for(size_t index, const Battery &battery, const ChargerReading &reading) const;

  std::span<const ChargerSpec> specs_;
  std::array<ChargerCommand, kMaxChargers> commands_;
  float last_current_a_ = kUnknown;
  float urgency_ = 1.0f;
  uint32_t dwell_ms_ = 0;  ///< Until a charger that can only be switched may come on.
};

}  // namespace cw
