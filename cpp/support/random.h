#pragma once

#include <cmath>
#include <cstdint>

#include "support/matrix.h"

namespace dtnn {

// SplitMix64. The distributions of <random> differ between standard libraries; these do not.
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(seed) {}

  std::uint64_t bits() {
    std::uint64_t z = state_ += 0x9e3779b97f4a7c15ULL;
    z = (z ^ (z >> 30U)) * 0xbf58476d1ce4e5b9ULL;
    z = (z ^ (z >> 27U)) * 0x94d049bb133111ebULL;
    return z ^ (z >> 31U);
  }

  // In [0, 1).
  double uniform() { return static_cast<double>(static_cast<std::int64_t>(bits() >> 11U)) * 0x1p-53; }

  // From 0 to count - 1.
  Index below(Index count) { return static_cast<Index>(uniform() * static_cast<double>(count)); }

  template <typename Items>
  void shuffle(Items& items) {
    for (auto left = static_cast<Index>(items.size()); left > 1; --left) std::swap(items[left - 1], items[below(left)]);
  }

  // Standard normal, by Marsaglia's polar method.
  double normal() {
    for (;;) {
      const double u = 2 * uniform() - 1;
      const double v = 2 * uniform() - 1;
      const double s = u * u + v * v;
      if (s > 0 && s < 1) return u * std::sqrt(-2 * std::log(s) / s);
    }
  }

  template <typename T>
  Matrix<T> uniform(Index rows, Index cols) {
    Matrix<T> matrix(rows, cols);
    for (Index i = 0; i < matrix.size(); ++i) matrix(i) = static_cast<T>(uniform());
    return matrix;
  }

  template <typename T>
  Matrix<T> normal(Index rows, Index cols) {
    Matrix<T> matrix(rows, cols);
    for (Index i = 0; i < matrix.size(); ++i) matrix(i) = static_cast<T>(normal());
    return matrix;
  }

 private:
  std::uint64_t state_;
};

}  // namespace dtnn
