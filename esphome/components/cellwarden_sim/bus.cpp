#include "bus.h"

#include <algorithm>
#include <cmath>

namespace cw::sim {
namespace {

/// The pack as the bus sees it.
struct Line {
  float volts, ohm;

  float current_at(float bus_v) const { return (bus_v - volts) / ohm; }
  /// With `watts` and `amps` fed into the bus. A load beyond the pack's greatest power gets that power.
  float current_with(float watts, float amps) const {
    if (watts == 0.0f) return amps;
    const float open_v = std::max(volts + ohm * amps, 0.01f);
    const float root = open_v * open_v + 4.0f * ohm * watts;
    return amps + (root > 0.0f ? 2.0f * watts / (open_v + std::sqrt(root)) : -0.5f * open_v / ohm);
  }
};

float held_voltage_v(const Charger &charger, const Limits &limits) {
  return charger.obeys_voltage && !std::isnan(limits.charge_voltage_v) ? limits.charge_voltage_v : charger.voltage_v;
}

float current_into(const Line &pack, const Bus &bus, const Limits &limits) {
  if (!std::isnan(bus.forced_a)) return bus.forced_a;
  const Charger &charger = bus.charger;
  const float loads_alone_a = pack.current_with(-bus.load_w, -bus.load_a);
  float amps = std::min(pack.current_with(bus.sun_w - bus.load_w, bus.source_a - bus.load_a),
                        pack.current_at(held_voltage_v(charger, limits)));
  if (charger.max_current_a < kUnlimited) {
    amps = std::min(amps, pack.current_with(-bus.load_w, charger.max_current_a - bus.load_a));
  }
  if (charger.obeys_current && amps > limits.charge_current_a + charger.leak_a) {
    amps = limits.charge_current_a + charger.leak_a;
  }
  amps = std::max(amps, loads_alone_a);
  if (bus.load_obeys && amps < -limits.discharge_current_a) amps = -limits.discharge_current_a;
  return std::max(amps, std::min(pack.current_at(bus.brownout_v), 0.0f));
}

}  // namespace

Flow solve(const Bus &bus, const Limits &limits, const Response &pack, bool charge_closed, bool discharge_closed) {
  const Line in{pack.rest_v + (discharge_closed ? 0.0f : bus.diode_v), pack.charge_ohm + bus.wiring_ohm};
  const Line out{pack.rest_v - (charge_closed ? 0.0f : bus.diode_v), pack.discharge_ohm + bus.wiring_ohm};
  Flow flow;
  if (charge_closed) flow.current_a = std::max(current_into(in, bus, limits), 0.0f);
  if (discharge_closed && flow.current_a == 0.0f) flow.current_a = std::min(current_into(out, bus, limits), 0.0f);
  const Line &line = flow.current_a > 0.0f ? in : out;
  flow.bus_v = flow.current_a == 0.0f ? pack.rest_v : line.volts + line.ohm * flow.current_a;
  flow.diode_w = (line.volts - pack.rest_v) * flow.current_a;
  const float available_w = std::min(bus.sun_w + bus.source_a * flow.bus_v, bus.charger.max_current_a * flow.bus_v);
  const float pack_w = flow.bus_v * flow.current_a;
  flow.served_w = std::max(std::min(bus.load_w + bus.load_a * flow.bus_v, available_w - pack_w), 0.0f);
  flow.supplied_w = std::max(flow.served_w + pack_w, 0.0f);
  return flow;
}

}  // namespace cw::sim
