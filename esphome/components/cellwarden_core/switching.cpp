#include "switching.h"

#include <array>

namespace cw {
namespace {

/// Long enough that a reading from before the switch opened cannot turn it on again.
constexpr uint32_t kSpareAfterMs = 400;

}  // namespace

const char *key(Reason reason) {
  static constexpr std::array kKeys = {"ok", "starting", "fault", "switched_off", "held", "emergency"};
  return kKeys[static_cast<size_t>(reason)];
}

const char *reason_key(const Path &path) {
  return path.reason == Reason::kFault ? info(path.fault).key : key(path.reason);
}

void decide(Path &path, uint8_t blocks, const FaultMonitor &faults, PathInputs inputs) {
  std::optional<Fault> fault = faults.blocking(blocks, inputs.emergency);
  // A delay rides out a disturbance. It is no reason to switch on into a fault.
  if (!fault && !path.allowed && path.requested && inputs.ready) fault = faults.pending(blocks, inputs.emergency);
  if (fault) {
    path.reason = Reason::kFault;
    path.fault = *fault;
  } else if (!inputs.ready) {
    path.reason = Reason::kStarting;
  } else if (!path.requested) {
    path.reason = Reason::kUser;
  } else if (inputs.held) {
    path.reason = Reason::kHeld;
  } else {
    path.reason = inputs.emergency && faults.blocking(blocks) ? Reason::kEmergency : Reason::kOk;
  }
  path.allowed = path.reason == Reason::kOk || path.reason == Reason::kEmergency;
}

bool SwitchDriver::step(bool allowed, float diode_a, float threshold_a, uint32_t dt_ms) {
  const bool heating = diode_.held(diode_a >= 2.0f * threshold_a, dt_ms, kSpareAfterMs);
  sparing_ = heating || (sparing_ && diode_a >= threshold_a);
  const bool on = allowed || sparing_;
  off_.run(!on, dt_ms);
  return on;
}

}  // namespace cw
