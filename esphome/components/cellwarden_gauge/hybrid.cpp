#include "hybrid.h"

#include <cmath>

#include "arithmetic.h"

namespace cw {
namespace {

// Alpha is the share of the count that is kept each minute.
constexpr float kBaseAlpha = 0.85f, kRestedAlpha = 0.5f;
constexpr float kRestCRate = 1.0f / 150.0f;  // 0.1 A in 15 Ah.
constexpr float kRestVoltsPerS = 0.00025f;   // 1 mV/s in four cells.
constexpr float kRestS = 600.0f;
constexpr float kHalfTrustV = 0.01f;    // Of polarisation.
constexpr float kTrustedSlopeV = 1.0f;  // For the whole charge.
constexpr float kReach = 0.05f;

}  // namespace

void Hybrid::blend(const CellProfile &profile, const Window &window) {
  hysteresis_ = hysteresis_step(profile, window.drive.flow, window.step_s).from(hysteresis_);
  const bool still =
      std::fabs(window.c_rate) < kRestCRate && apart(window.cell_v, last_v_) < kRestVoltsPerS * window.step_s;
  rest_s_ = still ? rest_s_ + window.length_s : 0.0f;
  last_v_ = window.cell_v;
  if (is_unknown(window.cell_v)) return;

  const Polarisation model = polarisation(profile, window.drive, level_.value());
  const float from_voltage = soc_at(profile, window.cell_v - model.fast_v - model.slow_v, hysteresis_);
  // Alpha nears 1 under load, and where the curve is too flat to say much.
  const float slope = (ocv_at(profile, from_voltage + kReach) - ocv_at(profile, from_voltage - kReach)) / (2 * kReach);
  const float load = (std::fabs(model.fast_v) + std::fabs(model.slow_v)) / kHalfTrustV;
  const float trust = squared(squared(lesser(slope / kTrustedSlopeV, 1.0f))) / (1.0f + squared(load));
  const float alpha = rest_s_ >= kRestS ? kRestedAlpha : kBaseAlpha;
  const float share = 1.0f - fading((1.0f - alpha) * trust * window.length_s / 60.0f);
  level_.add(share * (from_voltage - window.drive.lag - level_.value()));
}

}  // namespace cw
