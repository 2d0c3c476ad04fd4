#include "site.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "random.h"

namespace cw::sim {
namespace {

constexpr float kPi = std::numbers::pi_v<float>;
constexpr uint32_t kDayMs = 24 * 3600 * 1000, kSpellMs = 10 * 60 * 1000, kCloudMs = 15 * 60 * 1000;
constexpr float kSeasonSun = 0.5f, kSeasonDaylightH = 4.0f, kSeasonK = 15.0f;

enum class Draw : uint8_t { kDay, kCloud, kAppliance };

float draw(const Site &site, Draw what, uint64_t index) {
  return Random((uint64_t{site.seed} << 32U) + 4 * index + static_cast<uint64_t>(what)).uniform();
}

float bump(float hour, float centre_h, float half_width_h) {
  const float away = (hour - centre_h) / half_width_h;
  const float inside = std::max(1.0f - away * away, 0.0f);
  return inside * inside;
}

float clearness(const Site &site, uint64_t now_ms) {
  const float overcast = draw(site, Draw::kDay, now_ms / kDayMs);
  const float along = static_cast<float>(now_ms % kCloudMs) / kCloudMs;
  const float passing =
      std::lerp(draw(site, Draw::kCloud, now_ms / kCloudMs), draw(site, Draw::kCloud, now_ms / kCloudMs + 1), along);
  return (1.0f - 0.9f * site.clouds * overcast * overcast) * (1.0f - site.clouds * passing * passing);
}

}  // namespace

Conditions conditions(const Site &site, uint64_t time_ms) {
  const uint64_t now_ms = time_ms + static_cast<uint64_t>(site.start_h * 3.6e6f);
  const float hour = static_cast<float>(now_ms % kDayMs) / 3.6e6f;
  const float summer = site.seasons * std::sin(2.0f * kPi * static_cast<float>(now_ms / kDayMs % 365) / 365.0f);
  const float from_noon = (hour - 12.0f) / (site.daylight_h + kSeasonDaylightH * summer);
  Conditions now{0.0f, site.base_load_w, site.ambient_c + kSeasonK * summer};
  if (std::fabs(from_noon) < 0.5f) {
    const float height = std::max(std::cos(kPi * from_noon), 0.0f);
    now.sun_w = site.sun_peak_w * (1.0f + kSeasonSun * summer) * height * std::sqrt(height) * clearness(site, now_ms);
  }
  now.load_w += site.evening_load_w * (bump(hour, 20.0f, 3.5f) + 0.5f * bump(hour, 7.5f, 1.5f));
  if (hour >= 7.0f && hour < 23.0f && draw(site, Draw::kAppliance, now_ms / kSpellMs) < 0.125f) {
    now.load_w += site.appliance_w;
  }
  now.ambient_c += site.ambient_swing_k * std::cos(2.0f * kPi * (hour - 15.0f) / 24.0f);
  return now;
}

}  // namespace cw::sim
