#include "inverter_link.h"

namespace cw {
namespace {

constexpr uint32_t kAnswerTimeoutMs = 30000;

}  // namespace

void InverterLink::received(uint32_t id) {
  if (id == kAnswerFrame) silent_ms_ = 0;
}

void InverterLink::suspend(CanPort &port, Battery battery) {
  ChargeLimits &limits = battery.limits;
  limits.charge_current_a = {};
  limits.charge_voltage_v.lower_to({battery.voltage_v});
  limits.force_charge = false;
  set_ = encode_frames(battery, profile_);
  for (next_ = 0; next_ < set_.count; next_++) {
    const CanFrame &frame = set_.frames[next_];
    if (frame.id == kLimitsFrame || frame.id == kRequestsFrame) port.send(frame);
  }
}

bool InverterLink::answering() const { return silent_ms_ < kAnswerTimeoutMs; }

bool InverterLink::advance(uint32_t dt_ms) {
  silent_ms_ = add_ms(silent_ms_, dt_ms);
  cycle_ms_ = add_ms(cycle_ms_, dt_ms);
  if (cycle_ms_ < kCycleMs) return false;
  // A little lateness is made up for. After a stall, a whole second passes before the next cycle.
  cycle_ms_ = cycle_ms_ < kCycleMs + 2 * kStepMs ? cycle_ms_ - kCycleMs : 0;
  return true;
}

void InverterLink::begin_cycle(CanPort &port, const Battery &battery) {
  const CanPort::State state = port.state();
  if (state == CanPort::State::kBusOff) port.recover();
  if (state == CanPort::State::kStopped) port.start();
  set_ = encode_frames(battery, profile_);
  next_ = 0;
}

// One frame a step, because an MCP2515 has three transmit buffers.
void InverterLink::send_next(CanPort &port) {
  if (next_ >= set_.count) return;
  failing_ = !port.send(set_.frames[next_]);
  next_ = failing_ ? set_.count : next_ + 1;
}

}  // namespace cw
