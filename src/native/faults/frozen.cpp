#include "frozen.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <span>
#include <utility>

namespace campaign {
namespace {

constexpr int kNoisySamples = 100, kRepeats = 42;
/// Noise turns on two samples in three: 16 of the last 24, after enough samples have passed.
constexpr uint32_t kTurnWindow = 0xFFFFFF;
constexpr int kTurns = 16, kSettledSamples = 60;
constexpr float kLeastRateC = 0.025f, kPassedShare = 0.006f;
constexpr float kJumpV = 0.035f, kJumpC = 0.2f, kSteadyC = 0.07f, kFineStepV = 0.0011f;
constexpr int kFineChanges = 20;
constexpr uint32_t kCurrentStillMs = 12000;

}  // namespace

void FrozenEvidence::count(const cw::sim::Sensor &sensor, Channel &channel, uint32_t dt_ms) {
  cw::sim::SensorDefects others = sensor.defects;
  others.frozen = false;
  if (!is_sound(others) || sensor.spec.resolution > 0.0f) {
    channel = {};
  } else if (sensor.reading().age_ms >= dt_ms) {
    return;
  } else if (!sensor.defects.frozen) {
    if (channel.repeats > 0) channel = {};
    const float value = sensor.reading().value;
    channel.rises = channel.rises << 1U | (value > std::exchange(channel.last, value) ? 1U : 0U);
    const int turns = std::popcount((channel.rises ^ channel.rises >> 1U) & kTurnWindow);
    channel.turned = channel.turned || (channel.noisy_samples >= kSettledSamples && turns >= kTurns);
    if (channel.turned || channel.noisy_samples + 1 < kNoisySamples) channel.noisy_samples++;
  } else if (channel.noisy_samples >= kNoisySamples) {
    channel.repeats++;
  } else {
    channel = {};
  }
}

bool FrozenEvidence::unanswered(const cw::sim::Plant &plant, const View &published, uint32_t dt_ms) {
  const cw::Layout &layout = plant.spec().layout;
  const auto frozen = [](const cw::sim::Sensor &sensor) { return sensor.defects.frozen; };
  const auto inputs = layout.has_cell_voltages ? std::span(plant.sensors).first(layout.series)
                                               : std::span(plant.sensors).subspan(cw::kPackChannel, 1);
  const float moved_v = std::fabs(published.cell_v[0] - std::exchange(last_cell_v_, published.cell_v[0]));
  if (moved_v > 0.0f && moved_v <= kFineStepV) fine_changes_++;
  all_frozen_ms_ = std::ranges::all_of(inputs, frozen) && !published.cells.partial ? all_frozen_ms_ + dt_ms : 0;
  const float capacity_ah = plant.spec().capacity_ah;
  const float amps = published.current_a;
  const float change_a = std::fabs(amps - std::exchange(last_a_, amps));
  const bool jumped = change_a >= kJumpC * capacity_ah;
  // Sound sensors can miss a pulse, so only a jump from a steady current is evidence.
  const bool was_steady = steady_ms_ >= layout.voltage_timeout_ms;
  steady_ms_ = change_a >= kSteadyC * capacity_ah ? 0 : steady_ms_ + dt_ms;
  if (jumped) jumped_to_a_ = cw::kUnknown;
  if (jumped && was_steady && fine_changes_ >= kFineChanges && all_frozen_ms_ > layout.voltage_timeout_ms + dt_ms)
    jumped_to_a_ = amps;
  const bool stays = all_frozen_ms_ > 0 && !jumped && std::fabs(amps - jumped_to_a_) < kLeastRateC * capacity_ah;
  if (!stays && !jumped) jumped_to_a_ = cw::kUnknown;
  unanswered_ms_ = stays ? unanswered_ms_ + dt_ms : 0;
  return unanswered_ms_ > layout.voltage_timeout_ms + cw::kStepMs && std::fabs(amps) >= kLeastRateC * capacity_ah;
}

void FrozenEvidence::step(const cw::sim::Plant &plant, const View &published, bool bleeding, uint32_t dt_ms) {
  const cw::Layout &layout = plant.spec().layout;
  const int first = layout.has_cell_voltages ? 0 : cw::kPackChannel;
  const int voltages = layout.has_cell_voltages ? layout.series : 1;
  int still = 0;
  int moving = 0;
  for (int i = first; i < first + voltages; i++) {
    // Bleeding moves quiet readings too, so noise must have shown without it.
    if (bleeding && channels_[i].noisy_samples < kNoisySamples) channels_[i] = {};
    count(plant.sensors[i], channels_[i], dt_ms);
    still += channels_[i].repeats >= kRepeats;
    moving += channels_[i].repeats == 0 && channels_[i].noisy_samples >= kNoisySamples;
  }
  const float capacity_ah = plant.spec().capacity_ah;
  const float amps = std::fabs(published.current_a);
  const bool flowing = amps >= kLeastRateC * capacity_ah;
  if (flowing) passed_as_ += amps * static_cast<float>(dt_ms) / 1000.0f;
  if (still < voltages) passed_as_ = 0.0f;
  voltage_ = (still > 0 && moving > 0 && still + moving == voltages) ||
             (flowing && passed_as_ >= kPassedShare * 3600.0f * capacity_ah);
  voltage_ = unanswered(plant, published, dt_ms) || voltage_;

  Channel &current = channels_[cw::kCurrentChannel];
  if (layout.has_current) count(plant.sensors[cw::kCurrentChannel], current, dt_ms);
  current_still_ms_ = current.repeats > 0 ? current_still_ms_ + dt_ms : 0;
  if (current.repeats < kRepeats || current_still_ms_ < kCurrentStillMs) {
    repeats_at_jump_ = 0;
  } else if (repeats_at_jump_ == 0 && std::fabs(published.mean_cell_v - last_mean_v_) >= kJumpV) {
    repeats_at_jump_ = current.repeats;
  }
  // While cells bleed, their readings say nothing of the current.
  last_mean_v_ = layout.balancer == cw::BalancerKind::kPassive ? cw::kUnknown : published.mean_cell_v;
  current_ = repeats_at_jump_ > 0 && current.repeats >= repeats_at_jump_ + 5;
  if (current_ && !flowing) repeats_at_jump_ = 0;
}

}  // namespace campaign
