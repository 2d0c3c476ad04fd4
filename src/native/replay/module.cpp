// cellwarden._native.replay: whole columns of a log through the core.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <array>
#include <string>

#include "replayer.h"

namespace nb = nanobind;
using cw::replay::Replayer;
using nb::literals::operator""_a;

namespace {

using Column = nb::ndarray<const double, nb::c_contig, nb::device::cpu>;

std::span<const double> values_of(const Column &column) { return {column.data(), column.size()}; }

template <typename T>
nb::object array_of(const std::vector<T> &values) {
  return nb::ndarray<nb::numpy, const T>(values.data(), {values.size()}).cast(nb::rv_policy::copy);
}

template <typename Describe>
std::string text_of(Describe describe) {
  std::array<char, 200> buffer{};
  cw::Text text(buffer);
  return describe(text).c_str();
}

void require(const cw::Verdict &verdict) {
  if (verdict.accepted()) return;
  throw nb::value_error(text_of([&](cw::Text &text) -> cw::Text & { return verdict.describe(text); }).c_str());
}

nb::list changes_of(const cw::replay::Results &results) {
  nb::list changes;
  for (const cw::replay::Change &change : results.changes) {
    const cw::FaultEvent &event = change.event;
    const std::string words = text_of([&](cw::Text &text) -> cw::Text & { return cw::describe(event, text); });
    changes.append(nb::make_tuple(change.row, cw::info(event.fault).key, static_cast<int>(event.severity), words));
  }
  return changes;
}

nb::dict run(Replayer &self, const Column &step_s, const Column &current_a, const Column &pack_v, const Column &cell_v,
             const Column &temperature_c) {
  const cw::replay::Rows rows{values_of(step_s), values_of(current_a), values_of(pack_v), values_of(cell_v),
                              values_of(temperature_c)};
  if (!self.fits(rows)) throw nb::value_error("the columns are not those of the layout");
  const cw::replay::Results results = self.run(rows);
  nb::dict out;
  out["soc_pct"] = array_of(results.soc_pct);
  out["soc_sigma_pct"] = array_of(results.soc_sigma_pct);
  out["capacity_ah"] = array_of(results.capacity_ah);
  out["charge_allowed"] = array_of(results.charge_allowed);
  out["discharge_allowed"] = array_of(results.discharge_allowed);
  out["faults"] = array_of(results.trips);
  out["energy_in_wh"] = array_of(results.energy_in_wh);
  out["energy_out_wh"] = array_of(results.energy_out_wh);
  out["charge_in_ah"] = array_of(results.charge_in_ah);
  out["charge_out_ah"] = array_of(results.charge_out_ah);
  out["warnings"] = array_of(results.warnings);
  out["soc_kalman_pct"] = array_of(results.soc_kalman_pct);
  out["soc_hybrid_pct"] = array_of(results.soc_hybrid_pct);
  out["soc_counting_pct"] = array_of(results.soc_counting_pct);
  out["names"] = results.names;
  out["changes"] = changes_of(results);
  return out;
}

nb::dict health(Replayer &self) {
  const cw::GaugeStatus &gauge = self.bms().gauge().status();
  nb::dict out;
  out["capacity_ah"] = gauge.capacity_ah;
  out["health_pct"] = gauge.health_pct;
  out["resistance_ohm"] = gauge.resistance_ohm;
  out["cycles"] = gauge.cycles;
  out["sync_count"] = gauge.sync_count;
  out["weak_cell"] = gauge.weak_cell;
  out["leaking_cell"] = gauge.leaking_cell;
  return out;
}

}  // namespace

NB_MODULE(replay, m) {
  nb::module_::import_("cellwarden._native.core");
  nb::module_::import_("cellwarden._native.gauge");
  nb::class_<Replayer>(m, "Replayer")
      .def(nb::init<const cw::Layout &, const cw::CellProfile &>(), "layout"_a, "profile"_a)
      .def(
          "apply", [](Replayer &self, const std::string &settings) { require(self.bms().apply(settings)); },
          "settings"_a, "Raises ValueError with the device's refusal.")
      .def(
          "set_soc", [](Replayer &self, float percent) { require(self.bms().gauge().set_soc(percent)); }, "percent"_a)
      .def("run", &run, "step_s"_a, "current_a"_a, "pack_v"_a, "cell_v"_a, "temperature_c"_a,
           nb::sig("def run(self, step_s: object, current_a: object, pack_v: object, cell_v: object, "
                   "temperature_c: object) -> dict[str, typing.Any]"),
           "A column for each result. `faults` and `warnings` index `names`; `changes` holds (row, fault, severity, "
           "text).")
      .def("health", &health, nb::sig("def health(self) -> dict[str, float]"));
}
