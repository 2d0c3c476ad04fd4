#include "year.h"

#include <algorithm>

#include "esphome/components/cellwarden_sim/rig.h"

namespace {

constexpr float kCapacityAh = 280.0f, kWeakShare = 0.95f, kHighCellV = 3.55f;

cw::sim::PlantSpec house_pack(bool steered, float charger_v, uint32_t seed) {
  cw::Layout layout;
  layout.series = 16;
  layout.probe_count = 2;
  layout.has_charge_switch = layout.has_discharge_switch = layout.spare_body_diode = true;
  layout.balancer = cw::BalancerKind::kPassive;
  layout.steers_equipment = steered;
  cw::sim::PlantSpec spec(layout, cw::Chemistry::kLfp, kCapacityAh);
  spec.seed = seed;
  spec.bus.charger.voltage_v = charger_v;
  spec.bus.charger.max_current_a = 100.0f;
  spec.bus.charger.leak_a = 0.6f;
  return spec;
}

}  // namespace

YearResult run_house(bool steered, float charger_v, int days, uint32_t step_ms, uint32_t seed) {
  cw::sim::Rig rig(house_pack(steered, charger_v, seed), "chemistry=lfp,capacity_ah=280");
  cw::sim::Plant &plant = rig.plant;
  plant.cells[6].capacity_ah = kWeakShare * kCapacityAh;
  plant.site = cw::sim::Site{.sun_peak_w = 3500.0f,
                             .clouds = 0.5f,
                             .seasons = 0.6f,
                             .base_load_w = 250.0f,
                             .evening_load_w = 700.0f,
                             .appliance_w = 2000.0f,
                             .ambient_c = 20.0f,
                             .ambient_swing_k = 3.0f,
                             .seed = seed};
  YearResult result{.lowest_cell_v = cw::kUnlimited};
  uint32_t counted = 0;
  rig.run(86400.0f * static_cast<float>(days), step_ms, [&] {
    const float highest_v = plant.highest_cell_v();
    result.highest_cell_v = std::max(result.highest_cell_v, highest_v);
    result.lowest_cell_v = std::min(result.lowest_cell_v, plant.lowest_cell_v());
    if (highest_v > kHighCellV) result.high_cell_hours += step_ms / 3.6e6;
    const cw::FaultHistory &history = rig.bms().history();
    for (; counted < history.total(); counted++) {
      result.trips[cw::info(history[history.total() - 1 - counted].event.fault).key]++;
    }
  });
  const cw::sim::Meters &meters = plant.meters();
  result.demand_kwh = (meters.served_wh + meters.unserved_wh) / 1000.0;
  result.unserved_kwh = meters.unserved_wh / 1000.0;
  result.delivered_kwh = meters.energy_out_wh / 1000.0;
  return result;
}
