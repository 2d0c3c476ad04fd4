// Notices, from a task of its own, that the control step has stopped running.
#pragma once

#include <atomic>
#include <cstdint>

namespace esphome::cellwarden {

inline constexpr uint32_t kGuardTickMs = 100;

/// It counts its own ticks and reads no clock, so a pause of the whole chip, as for a flash write, is not a stall.
class Guard {
 public:
  void set_timeout_ms(uint32_t ms) { timeout_ticks_ = ms / kGuardTickMs; }

  /// From the main loop: a step has run.
  void feed() {
    ticks_ = 0;
    armed_ = true;
  }
  /// From the main loop: the outputs are safe, and no step is expected until the next `feed`.
  void disarm() { armed_ = false; }
  bool tripped() const { return tripped_; }
  void clear() {
    disarm();
    tripped_ = false;
  }

  /// From the guard's task, every kGuardTickMs. True once for each stall.
  bool tick() { return armed_ && ++ticks_ > timeout_ticks_ && !tripped_.exchange(true); }

 private:
  uint32_t timeout_ticks_ = 0;
  std::atomic<uint32_t> ticks_{0};
  std::atomic<bool> armed_{false}, tripped_{false};
};

}  // namespace esphome::cellwarden
