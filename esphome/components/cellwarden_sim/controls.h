// Every fault and condition of the plant by name, for scenario files, the device's actions and tests.
#pragma once

#include <span>
#include <string_view>

#include "plant.h"

namespace cw::sim {

/// What a control acts on: nothing; "cell3" or "all"; or a sensor, as in "cell3", "pack", "current", "temperature1".
enum class Target : uint8_t { kNone, kCell, kSensor };

struct Control {
  const char *key;
  Target target;
  float min, max;
  float healthy;  ///< The value that clears it. Infinite where it is no fault, and `clear_faults` leaves it.
  void (*set)(Plant &plant, int index, float value);
};

std::span<const Control> controls();

/// The words "KEY [TARGET] [VALUE]". The value is 1 where it is left out, and `auto` is NaN.
struct Order {
  std::string_view key, target;
  float value = 1.0f;
};
Verdict parse_order(std::string_view line, Order &order);

/// Sets one control. Those that are on or off take 1 or 0. NaN ends one that overrides something.
Verdict set_control(Plant &plant, std::string_view key, std::string_view target, float value);

/// Mends everything, and ends every override.
void clear_faults(Plant &plant);

}  // namespace cw::sim
