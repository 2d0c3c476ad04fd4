// A house on a 16S 280 Ah LiFePO4 pack with one weak cell, closed loop.
#pragma once

#include <cstdint>
#include <map>
#include <string>

struct YearResult {
  std::map<std::string, int> trips;  ///< By fault key.
  float highest_cell_v = 0.0f, lowest_cell_v = 0.0f;
  double demand_kwh = 0.0, unserved_kwh = 0.0, delivered_kwh = 0.0;
  double high_cell_hours = 0.0;  ///< With a cell above 3.55 V.
};

/// The charger holds `charger_v`, unless it is `steered`: then it and the inverter keep the device's limits.
YearResult run_house(bool steered, float charger_v, int days, uint32_t step_ms, uint32_t seed);
