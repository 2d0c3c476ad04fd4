// A Kalman filter's covariance: one triangle of it, changed by sparse steps that keep it symmetric.
#pragma once

#include <array>
#include <cstddef>
#include <initializer_list>

#include "arithmetic.h"

namespace cw {

/// One part of a weighted sum of states.
struct Term {
  size_t state;
  float weight;
};
using Terms = std::initializer_list<Term>;

/// The arithmetic of Covariance for `size` states, which filters of different sizes share.
namespace triangle {

constexpr size_t index(size_t a, size_t b) { return a > b ? a * (a + 1) / 2 + b : b * (b + 1) / 2 + a; }

float sum(Terms terms, const float *values);
void with(const float *cells, size_t size, Terms terms, float *shared);
void replace(float *cells, size_t size, size_t state, Terms terms);
void restart(float *cells, size_t size, size_t state, float variance);
void add_noise(float *cells, Terms terms, float variance);
void absorb(float *cells, size_t size, const float *shared, float precision);
void limit(float *cells, size_t size, size_t state, float most);

inline constexpr size_t kMostStates = 9;

}  // namespace triangle

template <size_t N>
class Covariance {
  static_assert(N <= triangle::kMostStates);

 public:
  using Vector = std::array<float, N>;

  float &at(size_t a, size_t b) { return cells_[triangle::index(a, b)]; }
  float at(size_t a, size_t b) const { return cells_[triangle::index(a, b)]; }
  float variance(size_t state) const { return at(state, state); }

  static float sum(Terms terms, const Vector &values) { return triangle::sum(terms, values.data()); }

  /// The covariance of each state with a weighted sum.
  Vector with(Terms terms) const {
    Vector shared;
    triangle::with(cells_.data(), N, terms, shared.data());
    return shared;
  }

  /// One state becomes a weighted sum of the states.
  void replace(size_t state, Terms terms) { triangle::replace(cells_.data(), N, state, terms); }
  /// One state starts afresh, tied to no other.
  void restart(size_t state, float variance) { triangle::restart(cells_.data(), N, state, variance); }
  /// One source of noise moves several states together.
  void add_noise(Terms terms, float variance) { triangle::add_noise(cells_.data(), terms, variance); }
  /// Takes in a measurement: `shared` is from `with`, and `precision` is one over the innovation's variance.
  void absorb(const Vector &shared, float precision) { triangle::absorb(cells_.data(), N, shared.data(), precision); }
  /// Scales a state's error so that its variance is at most `most`.
  void limit(size_t state, float most) { triangle::limit(cells_.data(), N, state, most); }

 private:
  std::array<float, N *(N + 1) / 2> cells_{};
};

}  // namespace cw
