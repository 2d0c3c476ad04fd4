// Sends the frames every second, for ever: whatever the inverter answers, and whatever befalls the bus.
#pragma once

#include <cstdint>

#include "frames.h"

namespace cw {

/// A CAN controller. No call may block for more than a few milliseconds.
class CanPort {
 public:
  enum class State : uint8_t { kRunning, kBusOff, kRecovering, kStopped };

  virtual bool send(const CanFrame &frame) = 0;
  /// Controllers that leave bus-off by themselves need only `send`.
  virtual State state() { return State::kRunning; }
  /// From bus-off. The controller ends up stopped.
  virtual void recover() {}
  virtual void start() {}

 protected:
  ~CanPort() = default;
};

class InverterLink {
 public:
  explicit InverterLink(InverterProfile profile) : profile_(profile) {}

  /// Call on every step. `battery` is called, for a Battery, once a second.
  template <typename Source>
  void step(CanPort &port, Source battery, uint32_t dt_ms) {
    if (advance(dt_ms)) begin_cycle(port, battery());
    send_next(port);
  }
  /// Steps are about to stop, and an inverter keeps the last limits that it heard: tell it at once not to charge.
  void suspend(CanPort &port, Battery battery);
  /// Call for each standard frame that arrives.
  void received(uint32_t id);
  void report_to(Bms &bms) const { bms.report(Fault::kInverterLink, failing_); }

  /// Only a diagnostic: some inverters answer late, and some never.
  bool answering() const;
  /// The controller refused the last frame: nothing acknowledges on the bus, or it is bus-off.
  bool failing() const { return failing_; }

 private:
  static constexpr uint32_t kCycleMs = 1000;

  bool advance(uint32_t dt_ms);
  void begin_cycle(CanPort &port, const Battery &battery);
  void send_next(CanPort &port);

  FrameSet set_;
  InverterProfile profile_;
  uint8_t next_ = 0;
  bool failing_ = false;
  uint32_t cycle_ms_ = kCycleMs, silent_ms_ = kForeverMs;
};

}  // namespace cw
