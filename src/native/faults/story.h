// One scenario of the fault campaign: a pack, its settings, and what happens to it. It depends on its seed alone.
#pragma once

#include <string>
#include <vector>

#include "esphome/components/cellwarden_sim/plant.h"

namespace campaign {

inline constexpr uint32_t kStoryMs = 5 * 60 * 1000;

enum class Act : uint8_t {
  kPlant,  ///< `words` is an order for the plant.
  kCharge,
  kDischarge,
  kBalance,
  kEmergency,
  kHold,
  kResetFaults,
  kSettings,  ///< `words` is the text to apply.
  kStall,     ///< `value` is its length in seconds, as for the next.
  kUpdate,
  kRestart,
  kPowerCut,
};

struct Event {
  uint32_t at_ms;
  Act act;
  float value;
  std::string words;
};

struct Story {
  cw::Chemistry chemistry;
  cw::sim::PlantSpec spec;
  std::string settings;
  /// Nothing fails and nothing nears a limit, so nothing may trip.
  bool healthy;
  /// Where not 0, the controller has run so long before the story that 2^32 ms passes at this time in it.
  uint32_t wrap_at_ms;
  std::vector<Event> events;  ///< In order of time.
};

Story make_story(uint64_t seed);

/// A cell voltage and a temperature at which these settings hold no trip.
float middle_cell_v(const cw::Settings &settings, int series);
float middle_c(const cw::Settings &settings);

}  // namespace campaign
