// When a frozen sensor has given itself away, judged from the plant's knowledge of what is frozen and what is noisy.
#pragma once

#include <array>

#include "view.h"

namespace campaign {

class FrozenEvidence {
 public:
  void step(const cw::sim::Plant &plant, const View &published, bool bleeding, uint32_t dt_ms);

  bool voltage() const { return voltage_; }
  bool current() const { return current_; }
  /// It was noisy, and has now repeated itself often enough to be doubted.
  bool current_doubtful() const { return channels_[cw::kCurrentChannel].repeats > 10; }

 private:
  struct Channel {
    int noisy_samples = 0;  ///< In a row, before any freeze.
    int repeats = 0;        ///< Since a freeze that followed enough of those.
    float last = 0.0f;
    uint32_t rises = 0;   ///< A bit for each of the latest samples.
    bool turned = false;  ///< It has gone both up and down, which a steep ramp hides.
  };
  /// Every voltage is frozen, once moved, and has let a large jump of the current go unanswered.
  bool unanswered(const cw::sim::Plant &plant, const View &published, uint32_t dt_ms);
  static void count(const cw::sim::Sensor &sensor, Channel &channel, uint32_t dt_ms);

  std::array<Channel, cw::kFirstProbeChannel> channels_;
  float passed_as_ = 0.0f;  ///< While every voltage has been still.
  float last_mean_v_ = cw::kUnknown, last_cell_v_ = cw::kUnknown, last_a_ = cw::kUnknown, jumped_to_a_ = cw::kUnknown;
  int fine_changes_ = 0;
  uint32_t all_frozen_ms_ = 0, unanswered_ms_ = 0, steady_ms_ = 0;
  uint32_t current_still_ms_ = 0;
  int repeats_at_jump_ = 0;
  bool voltage_ = false, current_ = false;
};

}  // namespace campaign
