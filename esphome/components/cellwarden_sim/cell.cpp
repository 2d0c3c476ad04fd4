#include "cell.h"

#include <algorithm>
#include <cmath>

namespace cw::sim {
namespace {

constexpr float kRiseWidth = 0.1f;  ///< Of the state of charge, over which resistance rises towards an end.
constexpr float kGassingSlopeV = 0.085f, kMostGassingC = 2.0f;
constexpr float kWarmthStepK = 0.02f;
constexpr float kReversedV = -0.5f;  ///< A cell driven past empty settles here.

float share(float time_constants) {
  // The series is exact to a float's precision here, and most steps are this short.
  if (time_constants < 0.01f) return time_constants * (1.0f - time_constants * (0.5f - time_constants / 6.0f));
  return -std::expm1(-time_constants);
}

float nearness(float soc_from_end) {
  const float closeness = kRiseWidth / (kRiseWidth + std::max(soc_from_end, 0.0f));
  return closeness * closeness;
}

}  // namespace

Interval::Interval(const CellType &type, float length_s)
    : seconds(length_s),
      fast(share(length_s / type.tau1_s)),
      slow(share(length_s / type.tau2_s)),
      heat(share(length_s * type.cooling_w_k_ah / type.heat_capacity_j_k_ah)) {}

float Cell::ocv_v(const CellType &type) {
  const auto at = static_cast<float>(soc);
  while (segment_ > 0 && at < type.ocv[segment_].soc) segment_--;
  while (segment_ + 2U < type.ocv.size() && at > type.ocv[segment_ + 1].soc) segment_++;
  const OcvPoint low = type.ocv[segment_];
  const OcvPoint high = type.ocv[segment_ + 1];
  slope_v_ = (high.volts - low.volts) / (high.soc - low.soc);
  return std::max(low.volts + slope_v_ * (at - low.soc), kReversedV);
}

void Cell::rest_at(const CellType &type, float volts) {
  size_t i = 0;
  while (i + 2 < type.ocv.size() && volts > type.ocv[i + 1].volts) i++;
  const OcvPoint low = type.ocv[i];
  const OcvPoint high = type.ocv[i + 1];
  soc = static_cast<double>(low.soc + (volts - low.volts) * (high.soc - low.soc) / (high.volts - low.volts));
  fast_v = slow_v = hysteresis_v = 0.0f;
  voltage_v = volts;
}

Response Cell::prepare(const CellType &type, const Interval &interval) {
  const auto now_c = static_cast<float>(temperature_c);
  if (std::fabs(now_c - warmth_at_c_) > kWarmthStepK) {
    warmth_at_c_ = now_c;
    warmth_ = std::exp(type.resistance_per_k * (type.reference_c - now_c));
  }
  const float open_v = ocv_v(type);
  const float scale = resistance * warmth_;
  const auto at = static_cast<float>(soc);
  slow_charge_ohm_ = slow_discharge_ohm_ = type.r2_ohm_ah * scale * (1.0f + type.empty_rise * nearness(at));
  if (type.full_rise > 0.0f) slow_charge_ohm_ += type.r2_ohm_ah * scale * type.full_rise * nearness(1.0f - at);
  if (type.gassing_c > 0.0f) {
    const float rate_c = type.gassing_c * std::exp((open_v - type.charge_v) / kGassingSlopeV);
    gassing_a_ = capacity_ah * std::min(rate_c, kMostGassingC);
  }
  const float filling_ohm = slope_v_ * interval.seconds / (3600.0f * capacity_ah);
  const float ohm = scale * (type.r0_ohm_ah + type.r1_ohm_ah * interval.fast) + filling_ohm;
  return {open_v + hysteresis_v + fast_v * (1.0f - interval.fast) + slow_v * (1.0f - interval.slow) -
              filling_ohm * (leak_a + gassing_a_),
          ohm + slow_charge_ohm_ * interval.slow, ohm + slow_discharge_ohm_ * interval.slow};
}

void Cell::step(const CellType &type, const Interval &interval, float current_a, float ambient_c) {
  const float moved = (current_a - leak_a - gassing_a_) * interval.seconds / (3600.0f * capacity_ah);
  soc += static_cast<double>(moved);
  hysteresis_v +=
      share(type.hysteresis_rate * std::fabs(moved)) * (std::copysign(type.hysteresis_v, moved) - hysteresis_v);
  const float before_v = fast_v + slow_v;
  fast_v += interval.fast * (current_a * type.r1_ohm_ah * resistance * warmth_ - fast_v);
  slow_v += interval.slow * (current_a * (current_a > 0.0f ? slow_charge_ohm_ : slow_discharge_ohm_) - slow_v);
  // Left to decay, these end as subnormal numbers, which are a hundred times slower.
  if (std::fabs(fast_v) < 1e-12f) fast_v = 0.0f;
  if (std::fabs(slow_v) < 1e-12f) slow_v = 0.0f;
  const float ohmic_v = current_a * series_ohm(type);
  voltage_v = ocv_v(type) + hysteresis_v + ohmic_v + fast_v + slow_v;
  const float loss_w =
      current_a * (ohmic_v + 0.5f * (before_v + fast_v + slow_v)) + (leak_a + gassing_a_) * voltage_v + heat_w;
  const float settled_c = ambient_c + loss_w / (type.cooling_w_k_ah * capacity_ah);
  temperature_c += static_cast<double>(interval.heat * (settled_c - static_cast<float>(temperature_c)));
}

}  // namespace cw::sim
