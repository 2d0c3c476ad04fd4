#include "sensor.h"

#include <cmath>

namespace cw::sim {

void Sensor::sample(float truth, Random &random) {
  waited_ms_ = spec.period_ms > 0 ? waited_ms_ % spec.period_ms : 0;
  if (defects.dead) return;
  if (!defects.frozen || std::isnan(held_)) {
    const float noise = spec.noise + defects.noise;
    held_ = std::isnan(defects.reads) ? truth * spec.gain * defects.gain + spec.offset + defects.offset : defects.reads;
    if (noise > 0.0f) held_ += noise * random.normal();
    if (spec.resolution > 0.0f) held_ = spec.resolution * std::rint(held_ / spec.resolution);
  }
  const bool lost = defects.unknown || (defects.dropouts > 0.0f && random.chance(defects.dropouts));
  reading_ = {lost ? kUnknown : held_, 0};
}

void Sensor::restart(Random &random) {
  reading_ = {};
  waited_ms_ = static_cast<uint32_t>(random.uniform() * static_cast<float>(spec.period_ms));
}

}  // namespace cw::sim
