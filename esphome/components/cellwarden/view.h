// What an entity may show. The `value` expressions of tables/entities.yaml are written in these names.
#pragma once

#include <cstddef>
#include <cstdint>

#include "entities_generated.h"
#include "esphome/components/cellwarden_core/bms.h"

namespace esphome::cellwarden {

class Hub;

inline constexpr uint32_t kApiVersion = 1;

struct View {
  explicit View(const Hub &hub);

  // In entities_generated.cpp. `n` is the cell or probe, from 0.
  float read(SensorKey key, size_t n) const;
  bool read(BinarySensorKey key) const;
  cw::Text &read(TextSensorKey key, cw::Text &text) const;

  const cw::Bms &bms;
  const cw::Status &status;
  const cw::Measurement &pack;
  const cw::GaugeStatus &gauge;
  const cw::ChargeLimits &limits;
  const cw::Totals &totals;
  const cw::Commands &driven;
  float revision;
};

/// "none", "warning" or "trip".
const char *key(cw::Severity severity);
/// The fewest places at which `value` reads back as itself, so that 3.65f is not shown as 3.650000095.
int exact_decimals(float value);

/// Millionths, as a float that never falls while they rise.
float from_millionths(uint64_t millionths);
float minutes_up(uint32_t ms);
bool any_warning(const cw::Bms &bms);
const char *balance_reason(const cw::BalanceStatus &balance);
cw::Text &describe_status(const cw::Bms &bms, cw::Text &text);
/// Where they do not all fit, the list ends in "more".
cw::Text &list_faults(const cw::Bms &bms, cw::Severity severity, cw::Text &text);
cw::Text &list_cells(uint32_t cells, cw::Text &text);
cw::Text &chemistry(const cw::Bms &bms, cw::Text &text);

}  // namespace esphome::cellwarden
