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

template <size_t N>
class Covariance {
 public:
  using Vector = std::array<float, N>;

  float &at(size_t a, size_t b) { return cells_[index(a, b)]; }
  float at(size_t a, size_t b) const { return cells_[index(a, b)]; }
  float variance(size_t state) const { return at(state, state); }

  static float sum(Terms terms, const Vector &values) {
    float total = 0.0f;
    for (const Term &term : terms) total += term.weight * values[term.state];
    return total;
  }

  /// The covariance of each state with a weighted sum.
  Vector with(Terms terms) const {
    Vector result{};
    for (size_t i = 0; i < N; i++) {
      for (const Term &term : terms) result[i] += term.weight * at(i, term.state);
    }
    return result;
  }

  /// One state becomes a weighted sum of the states.
  void replace(size_t state, Terms terms) {
    const Vector shared = with(terms);
    for (size_t i = 0; i < N; i++) at(state, i) = shared[i];
    at(state, state) = greater(sum(terms, shared), 0.0f);
  }

  /// One state starts afresh, tied to no other.
  void restart(size_t state, float variance) {
    for (size_t i = 0; i < N; i++) at(state, i) = 0.0f;
    at(state, state) = variance;
  }

  /// One source of noise moves several states together.
  void add_noise(Terms terms, float variance) {
    for (const Term &a : terms) {
      for (const Term &b : terms) {
        if (a.state >= b.state) at(a.state, b.state) += a.weight * b.weight * variance;
      }
    }
  }

  /// Takes in a measurement: `shared` is from `with`, and `precision` is one over the innovation's variance.
  void absorb(const Vector &shared, float precision) {
    // Rounding must not leave a variance at zero, from where no measurement could move its state again.
    constexpr float kLeastKept = 1e-5f;
    for (size_t a = 0; a < N; a++) {
      const float gain = shared[a] * precision;
      const float least = kLeastKept * variance(a);
      for (size_t b = 0; b <= a; b++) at(a, b) -= gain * shared[b];
      at(a, a) = greater(at(a, a), least);
    }
  }

  /// Scales a state's error so that its variance is at most `most`.
  void limit(size_t state, float most) {
    if (rank(variance(state)) > rank(most)) replace(state, {{state, most / variance(state)}});
  }

 private:
  static constexpr size_t index(size_t a, size_t b) { return a > b ? a * (a + 1) / 2 + b : b * (b + 1) / 2 + a; }

  std::array<float, N *(N + 1) / 2> cells_{};
};

}  // namespace cw
