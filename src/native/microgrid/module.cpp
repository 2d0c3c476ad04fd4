// cellwarden._native.microgrid: the firmware's own CAN frames and rules, and a simulated year.
#include <nanobind/nanobind.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <deque>

#include "esphome/components/cellwarden_inverter/frames.h"
#include "esphome/components/cellwarden_rules/rules.h"
#include "year.h"

namespace nb = nanobind;
using namespace nb::literals;

namespace {

/// Name, quantity, below, when lost, the four levels, and the two delays.
using ConditionRow = std::tuple<std::string, uint8_t, bool, uint8_t, std::array<float, 4>, uint32_t, uint32_t>;

/// Rules with the tables that the firmware keeps in flash.
struct OwnedRules {
  OwnedRules(const std::vector<ConditionRow> &rows, std::array<uint32_t, 3> masks, std::vector<uint32_t> loads,
             std::array<uint32_t, 6> times, uint32_t lost_hold_ms, uint32_t load_step_ms)
      : load_masks(std::move(loads)),
        set{.start_mask = masks[0],
            .veto_mask = masks[1],
            .alarm_mask = masks[2],
            .load_masks = load_masks,
            .generator = {times[0], times[1], times[2], times[3], times[4], times[5]},
            .lost_hold_ms = lost_hold_ms,
            .load_step_ms = load_step_ms},
        rules(set) {
    if (rows.size() > cw::kMaxConditions) throw nb::value_error("too many conditions");
    for (const auto &[name, quantity, below, when_lost, levels, set_ms, clear_ms] : rows) {
      conditions.push_back({names.emplace_back(name).c_str(), static_cast<cw::Quantity>(quantity), below,
                            static_cast<cw::WhenLost>(when_lost), cw::Levels{levels[0], levels[1]},
                            cw::Levels{levels[2], levels[3]}, set_ms, clear_ms});
    }
    set.conditions = conditions;
  }

  std::deque<std::string> names;
  std::vector<cw::Condition> conditions;
  std::vector<uint32_t> load_masks;
  cw::RuleSet set;
  cw::Rules rules;
};

void bind_battery(nb::module_ &m) {
  nb::class_<cw::Battery> battery(m, "Battery", "The battery as equipment sees it. What is not known is NaN.");
  battery.def(nb::init<>()).def_rw("trips", &cw::Battery::trips).def_rw("warnings", &cw::Battery::warnings);
  battery.def_rw("packs", &cw::Battery::packs).def_rw("starting", &cw::Battery::starting);
  battery.def_rw("full", &cw::Battery::full).def_rw("capacity_ah", &cw::Battery::capacity_ah);
  battery.def_rw("voltage_v", &cw::Battery::voltage_v).def_rw("current_a", &cw::Battery::current_a);
  battery.def_rw("soc_pct", &cw::Battery::soc_pct).def_rw("health_pct", &cw::Battery::health_pct);
  battery.def_rw("highest_cell_v", &cw::Battery::highest_cell_v).def_rw("lowest_cell_v", &cw::Battery::lowest_cell_v);
  battery.def_rw("hottest_c", &cw::Battery::hottest_c).def_rw("coldest_c", &cw::Battery::coldest_c);
  battery.def_rw("inverter_c", &cw::Battery::inverter_c).def_rw("tripped", &cw::Battery::tripped);
  battery.def(
      "set_limits",
      [](cw::Battery &self, float charge_v, float charge_a, float discharge_a, float discharge_v, bool force,
         bool full) { self.limits = {{charge_v}, {charge_a}, {discharge_a}, discharge_v, force, full}; },
      "charge_v"_a, "charge_a"_a, "discharge_a"_a, "discharge_v"_a, "force_charge"_a = false, "full_charge"_a = false);
}

void bind_frames(nb::module_ &m) {
  nb::enum_<cw::InverterProfile>(m, "Profile")
      .value("PYLONTECH", cw::InverterProfile::kPylontech)
      .value("DEYE", cw::InverterProfile::kDeye)
      .value("SOFAR", cw::InverterProfile::kSofar)
      .value("SOL_ARK", cw::InverterProfile::kSolArk)
      .value("SMA", cw::InverterProfile::kSma)
      .value("VICTRON", cw::InverterProfile::kVictron);
  m.def(
      "encode_frames",
      [](const cw::Battery &battery, cw::InverterProfile profile) {
        const cw::FrameSet set = cw::encode_frames(battery, profile);
        std::map<int, nb::bytes> frames;
        for (const cw::CanFrame &frame : std::span(set.frames).first(set.count)) {
          frames.emplace(frame.id, nb::bytes(frame.data.data(), frame.size));
        }
        return frames;
      },
      "battery"_a, "profile"_a, "One second's frames, by identifier.");
}

void bind_rules(nb::module_ &m) {
  nb::class_<OwnedRules>(m, "Rules")
      .def(nb::init<const std::vector<ConditionRow> &, std::array<uint32_t, 3>, std::vector<uint32_t>,
                    std::array<uint32_t, 6>, uint32_t, uint32_t>(),
           "conditions"_a, "masks"_a, "load_masks"_a, "times_ms"_a, "lost_hold_ms"_a, "load_step_ms"_a)
      .def(
          "step",
          [](OwnedRules &self, const cw::Battery &battery, std::vector<float> sensors, bool quiet, uint32_t dt_ms) {
            sensors.resize(cw::kMaxConditions, cw::kUnknown);
            self.rules.step(battery, sensors, quiet, dt_ms);
          },
          "battery"_a, "sensors"_a, "quiet"_a, "dt_ms"_a)
      .def("start", [](OwnedRules &self) { return self.rules.start_generator().accepted(); })
      .def("stop", [](OwnedRules &self) { self.rules.stop_generator(); })
      .def("enable", [](OwnedRules &self, bool on) { self.rules.enable_generator(on); })
      .def("silence", [](OwnedRules &self) { self.rules.silence(); })
      .def("is_set",
           [](const OwnedRules &self, size_t index) { return index < cw::kMaxConditions && self.rules.is_set(index); })
      .def("load_on", [](const OwnedRules &self, size_t index) { return self.rules.load_on(index); })
      .def_prop_ro("state", [](const OwnedRules &self) { return key(self.rules.generator().state()); })
      .def_prop_ro("reason", [](const OwnedRules &self) { return self.rules.generator_reason(); })
      .def_prop_ro("manual", [](const OwnedRules &self) { return self.rules.generator().manual(); })
      .def_prop_ro("testing", [](const OwnedRules &self) { return self.rules.generator().testing(); })
      .def_prop_ro("buzzer", [](const OwnedRules &self) { return self.rules.buzzer(); });
}

}  // namespace

NB_MODULE(microgrid, m) {
  bind_battery(m);
  bind_frames(m);
  bind_rules(m);
  nb::class_<YearResult>(m, "YearResult")
      .def_ro("trips", &YearResult::trips)
      .def_ro("highest_cell_v", &YearResult::highest_cell_v)
      .def_ro("lowest_cell_v", &YearResult::lowest_cell_v)
      .def_ro("demand_kwh", &YearResult::demand_kwh)
      .def_ro("unserved_kwh", &YearResult::unserved_kwh)
      .def_ro("delivered_kwh", &YearResult::delivered_kwh)
      .def_ro("high_cell_hours", &YearResult::high_cell_hours);
  m.def("run_house", &run_house, "steered"_a, "charger_v"_a, "days"_a, "step_ms"_a, "seed"_a);
}
