// NumPy arrays in and out.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include <cstdint>

namespace native {

namespace nb = nanobind;

template <typename T>
using Column = nb::ndarray<const T, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
using Table = nb::ndarray<nb::numpy, double, nb::ndim<2>>;

inline Table zeros(size_t rows, size_t columns) {
  auto *data = new double[rows * columns]();
  return {
      data, {rows, columns}, nb::capsule(data, [](void *owned) noexcept { delete[] static_cast<double *>(owned); })};
}

void bind_drives(nb::module_ &m);

}  // namespace native
