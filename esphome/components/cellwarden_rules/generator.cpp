#include "generator.h"

#include <array>
#include <cstddef>

namespace cw {

const char *key(GeneratorState state) {
  static constexpr std::array kKeys = {"stopped", "warming_up", "minimum_run", "running", "cooling_down"};
  return kKeys[static_cast<size_t>(state)];
}

void Generator::step(const GeneratorTimes &times, bool wanted, bool vetoed, bool quiet, uint32_t dt_ms) {
  in_state_.run(true, dt_ms);
  if (in_manual_.held(manual_, dt_ms, times.manual_run_ms)) {
    manual_ = false;
    in_manual_.reset();
  }
  step_test(times, !vetoed && !quiet, dt_ms);
  if (vetoed) return halt();
  const bool demand = wanted || manual_ || testing();
  // States whose time is zero are passed through.
  for (GeneratorState next = next_state(times, demand); next != state_; next = next_state(times, demand)) enter(next);
}

void Generator::step_test(const GeneratorTimes &times, bool may_begin, uint32_t dt_ms) {
  const bool counting = testing() || (test_ == Test::kWaiting && !running() && times.test_interval_ms > 0);
  if (in_test_.held(counting, dt_ms, testing() ? times.test_run_ms : times.test_interval_ms)) {
    test_ = testing() ? Test::kWaiting : Test::kDue;
    in_test_.reset();
  }
  if (test_ == Test::kDue && may_begin) test_ = Test::kRunning;
}

GeneratorState Generator::next_state(const GeneratorTimes &times, bool demand) const {
  switch (state_) {
    case GeneratorState::kStopped:
      return demand ? GeneratorState::kWarmingUp : state_;
    case GeneratorState::kWarmingUp:
      return in_state_.ms() >= times.warm_up_ms ? GeneratorState::kMinimumRun : state_;
    case GeneratorState::kMinimumRun:
      return in_state_.ms() >= times.minimum_run_ms ? GeneratorState::kRunning : state_;
    case GeneratorState::kRunning:
      return demand ? state_ : GeneratorState::kCoolingDown;
    case GeneratorState::kCoolingDown:
      break;
  }
  if (demand) return GeneratorState::kRunning;
  return in_state_.ms() >= times.cool_down_ms ? GeneratorState::kStopped : state_;
}

void Generator::stop_manually() {
  manual_ = false;
  in_manual_.reset();
  if (testing()) {
    test_ = Test::kWaiting;
    in_test_.reset();
  }
  if (state_ == GeneratorState::kWarmingUp) halt();
  if (state_ == GeneratorState::kMinimumRun) enter(GeneratorState::kRunning);
}

void Generator::enter(GeneratorState state) {
  if (state_ == GeneratorState::kStopped && state != state_ && !testing()) in_test_.reset();
  state_ = state;
  in_state_.reset();
}

}  // namespace cw
