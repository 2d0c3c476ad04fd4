#include "switching.h"

#include <array>

namespace cw {
namespace {

/// By the number of misses. A sensor's offset shows a current that is not there, and would make the switch chatter.
constexpr std::array<uint32_t, 4> kSpareAfterMs = {400, 400, 4000, 30000};
/// Sparing that lasts this long, or no current for as long, forgets the misses.
constexpr uint32_t kForgetMs = 10000;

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

bool SwitchDriver::step(bool allowed, DiodeInputs diode, uint32_t dt_ms) {
  off_.run(!on_, dt_ms);  // The time just gone belongs to the last command.
  const bool heating = !allowed && diode.current_a >= 2.0f * diode.threshold_a;
  const bool waited = diode_.held(heating && !sparing_, dt_ms, kSpareAfterMs[misses_]);
  const bool was_sparing = sparing_;
  sparing_ = sparing_ ? !allowed && diode.current_a >= diode.threshold_a : waited && off_.ms() >= diode.lag_ms;
  if (was_sparing && !sparing_ && spared_.ms() <= add_ms(diode.lag_ms, diode.lag_ms) &&
      misses_ + 1U < kSpareAfterMs.size()) {
    misses_++;
  }
  const bool proven = spared_.held(sparing_, dt_ms, kForgetMs);
  if (quiet_.held(!heating, dt_ms, kForgetMs) || proven) misses_ = 0;
  on_ = allowed || sparing_;
  if (on_) off_.reset();
  return on_;
}

}  // namespace cw
