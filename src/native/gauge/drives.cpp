// The cell model over a log, for `cellwarden fit`.
#include "arrays.h"
#include "esphome/components/cellwarden_gauge/cell_model.h"

namespace native {
namespace {

using namespace nb::literals;

Table drives(const cw::CellProfile &profile, Column<double> step_s, Column<double> c_rate, Column<double> temperature_c,
             Column<int64_t> window, size_t windows, float hysteresis) {
  const size_t rows = step_s.shape(0);
  if (c_rate.shape(0) != rows || temperature_c.shape(0) != rows || window.shape(0) != rows) {
    throw nb::value_error("the columns differ in length");
  }
  constexpr size_t kColumns = 9;
  Table sums = zeros(windows, kColumns);
  cw::CellModel model;
  model.reset(profile);
  for (size_t row = 0; row < rows; row++) {
    const auto dt_s = static_cast<float>(step_s(row));
    model.set_temperature(profile, static_cast<float>(temperature_c(row)));
    const cw::Drive drive = model.step(profile, static_cast<float>(c_rate(row)), dt_s);
    const float before = hysteresis;
    hysteresis = cw::hysteresis_step(profile, drive.flow, dt_s).from(hysteresis);
    if (window(row) < 0 || static_cast<size_t>(window(row)) >= windows) continue;
    double *sum = sums.data() + window(row) * kColumns;
    for (const float value : {drive.series, drive.branch1, drive.branch2, drive.branch3, drive.charging, drive.lag,
                              0.5f * (before + hysteresis) * drive.hysteresis_scale, drive.warmer_k, 1.0f}) {
      *sum++ += static_cast<double>(value) * step_s(row);
    }
  }
  return sums;
}

}  // namespace

void bind_drives(nb::module_ &m) {
  m.def("drives", &drives, "profile"_a, "step_s"_a, "c_rate"_a, "temperature_c"_a, "window"_a, "windows"_a,
        "hysteresis"_a,
        "For each window, the time integrals of: the series, three branch and charging drives, the lag, the scaled "
        "hysteresis, the kelvin over the reference, and 1. `window` gives each row's window, or -1.");
}

}  // namespace native
