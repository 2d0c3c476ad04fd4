// Sun, household load and air temperature. They depend on the time alone, so step length and restarts change nothing.
#pragma once

#include <cstdint>

namespace cw::sim {

struct Site {
  float sun_peak_w = 0.0f;  ///< At noon under a clear sky, on the year's average day.
  float daylight_h = 12.0f;
  float clouds = 0.3f;   ///< From 0, always clear, to 1, with days that give next to nothing.
  float seasons = 0.0f;  ///< From 0 to 1: how far sun, daylight and temperature swing over a year. Day 0 is in spring.
  float base_load_w = 0.0f;
  float evening_load_w = 0.0f;  ///< On top, at its peak at 20:00; half of it again at 07:30.
  float appliance_w = 0.0f;     ///< On top, for about one in eight spells of ten minutes while people are awake.
  float ambient_c = 25.0f;
  float ambient_swing_k = 0.0f;  ///< Either way over a day.
  float start_h = 6.0f;          ///< The time of day at which the plant's clock is 0.
  uint32_t seed = 1;
};

struct Conditions {
  float sun_w, load_w, ambient_c;
};

Conditions conditions(const Site &site, uint64_t time_ms);

}  // namespace cw::sim
