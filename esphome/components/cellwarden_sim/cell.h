// One simulated cell: an open-circuit curve, a series resistance, two RC branches, hysteresis and one temperature.
#pragma once

#include <cstdint>

#include "cell_type.h"

namespace cw::sim {

/// What a step of one length means for every cell of a type.
struct Interval {
  Interval() = default;
  Interval(const CellType &type, float length_s);

  float seconds = 0.0f;
  float fast = 0.0f, slow = 0.0f, heat = 0.0f;  ///< The share of the way to its end value that each state goes.
};

/// The voltage at the end of a step, as a straight line in the step's current for each direction.
struct Response {
  float rest_v = 0.0f, charge_ohm = 0.0f, discharge_ohm = 0.0f;
};

/// Every field may be changed between steps. Current is positive when charging.
struct Cell {
  // A step adds less to these two than a float can hold.
  double soc = 0.5;  ///< 0 is empty and 1 is full; abuse takes it beyond both.
  double temperature_c = 25.0;
  float capacity_ah = 1.0f;
  float resistance = 1.0f;  ///< Multiplies the type's figures in ohm amp-hours: a new cell has 1 / capacity.
  float leak_a = 0.0f;      ///< Lost inside the cell.
  float heat_w = 0.0f;      ///< From outside, on top of its own losses.
  float fast_v = 0.0f, slow_v = 0.0f, hysteresis_v = 0.0f;
  float voltage_v = 0.0f;  ///< At the terminals, at the end of the last step.

  /// Call before each `step`.
  Response prepare(const CellType &type, const Interval &interval);
  void step(const CellType &type, const Interval &interval, float current_a, float ambient_c);
  /// Puts the cell at rest at that open-circuit voltage.
  void rest_at(const CellType &type, float volts);
  float ocv_v(const CellType &type);
  float series_ohm(const CellType &type) const { return type.r0_ohm_ah * resistance * warmth_; }
  float gassing_a() const { return gassing_a_; }

 private:
  float slope_v_ = 0.0f;
  float warmth_ = 1.0f, warmth_at_c_ = -1000.0f;  ///< The resistances' factor, and where it was worked out.
  float slow_charge_ohm_ = 0.0f, slow_discharge_ohm_ = 0.0f;
  float gassing_a_ = 0.0f;
  uint8_t segment_ = 0;
};

}  // namespace cw::sim
