// The hybrid estimator: a count that is blended with the state of charge of the open-circuit voltage.
#pragma once

#include "counter.h"
#include "window.h"

namespace cw {

class Hybrid {
 public:
  Level &level() { return level_; }
  const Level &level() const { return level_; }
  /// Blends a window's voltage into the level, which the caller counts.
  void blend(const CellProfile &profile, const Window &window);

 private:
  Level level_;
  float last_v_ = kUnknown, rest_s_ = 0.0f, hysteresis_ = 0.0f;
};

}  // namespace cw
