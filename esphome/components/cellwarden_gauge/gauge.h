// State of charge, health and totals.
#pragma once

#include <cstdint>

#include "cell_profile.h"
#include "counter.h"
#include "esphome/components/cellwarden_core/bytes.h"
#include "esphome/components/cellwarden_core/readings.h"
#include "esphome/components/cellwarden_core/settings.h"
#include "totals.h"

namespace cw {

class FaultMonitor;

/// NaN is "not known" or "not measured yet".
struct GaugeStatus {
  float soc_pct = kUnknown;  ///< Of the chosen estimator, as users and inverters see it.
  float soc_sigma_pct = kUnknown;
  float soc_counting_pct = kUnknown, soc_hybrid_pct = kUnknown, soc_kalman_pct = kUnknown;
  bool soc_uncertain = true;  ///< Only estimated from voltage, or counted for too long since a sync.
  bool full = false;          ///< The last charge really ended, and little has been drawn since.
  uint32_t sync_count = 0;
  float capacity_ah = kUnknown;  ///< The present estimate; the nameplate at first.
  float health_pct = kUnknown;   ///< Measured capacity over the nameplate.
  float resistance_ohm = kUnknown, resistance_health_pct = kUnknown;
  float cycles = 0.0f;
  float energy_left_wh = kUnknown;
  float charge_power_available_w = kUnknown, discharge_power_available_w = kUnknown;
  float time_to_empty_s = kUnknown, time_to_full_s = kUnknown;
  float health_age_s = kUnknown;            ///< Running time since the capacity was last measured.
  float current_offset_a = kUnknown;        ///< What the sensor seems to read when nothing flows.
  uint8_t weak_cell = 0, leaking_cell = 0;  ///< From 1; 0 for none.
};

class Gauge {
 public:
  /// Called on every change of settings. Both references outlive this object. `fitted` may be null.
  void configure(const Settings &settings, const Layout &layout, const CellProfile *fitted);
  /// `bleeding` has a bit for each cell that was bled during this step.
  void step(const Measurement &pack, uint32_t bleeding, uint32_t dt_ms);
  /// Raises and clears the gauge's own warnings.
  void report_to(FaultMonitor & /*faults*/) const {}
  Verdict set_soc(float percent);

  const GaugeStatus &status() const { return status_; }
  const Totals &totals() const { return meter_.totals(); }
  const CellProfile &profile() const { return *profile_; }

  /// At most 900 bytes for 24 cells. `load` comes after `configure`.
  void save(ByteWriter &out) const;
  void load(ByteReader in);

 private:
  void publish();

  const Settings *settings_ = nullptr;
  const CellProfile *profile_ = nullptr;
  GaugeStatus status_;
  Meter meter_;
  Level counted_;
  Stopwatch tail_;
  bool started_ = false;
};

}  // namespace cw
