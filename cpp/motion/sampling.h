// Reading a plane between its entries.
#pragma once

#include <algorithm>

#include "kernels/integers.h"

namespace dtnn {

// A place in a plane, or a move from one to another.
struct Point {
  float row;
  float col;

  Point operator+(Point other) const { return {row + other.row, col + other.col}; }
  Point operator-(Point other) const { return {row - other.row, col - other.col}; }
  Point operator*(float factor) const { return {row * factor, col * factor}; }
  [[nodiscard]] float squaredLength() const { return row * row + col * col; }
  [[nodiscard]] simd::Pack<float> twice() const { return simd::Pack<float>{row, col, row, col}; }
};

// Coordinates from 0 up to 2^22, as whole numbers and what is left. A whole number may come as the one below, and 1.
struct Split {
  simd::Ints whole;
  simd::Pack<float> rest;

  explicit Split(simd::Pack<float> x) {
    const simd::Pack<float> shifted = (x - 0.5F) + simd::kRounder;
    whole = (simd::Ints)shifted & 0x3FFFFF;
    rest = x - (shifted - simd::kRounder);
  }
};

inline simd::Pack<float> clamped(simd::Pack<float> x, simd::Pack<float> highest) {
  return simd::least(highest, simd::greatest(simd::Pack<float>{}, x));
}

// The 4 x 4 entries around a point and their cubic weights, for any plane of one size. Borders repeat.
class CubicTaps {
 public:
  CubicTaps(Point point, Index rows, Index cols) : rows_(rows) {
    const Split place(
        clamped(point.twice(), Point{static_cast<float>(rows - 1), static_cast<float>(cols - 1)}.twice()));
    row_ = place.whole[0];
    const simd::Ints columns = simd::Ints{-1, 0, 1, 2} + place.whole[1];
    columns_ = simd::least(simd::greatest(columns, simd::Ints{}), simd::Ints{} + static_cast<std::int32_t>(cols - 1)) *
               static_cast<std::int32_t>(rows);
    down_ = weights(place.rest[0]);
    across_ = weights(place.rest[1]);
  }

  // Four terms, whose total is the value.
  [[nodiscard]] simd::Pack<float> read(const float* plane) const {
    if (row_ < 1 || row_ + 2 >= rows_) return readAtBorder(plane);
    const auto term = [&](int j) { return simd::load(plane + row_ - 1 + columns_[j]) * across_[j]; };
    return down_ * ((term(0) + term(1)) + (term(2) + term(3)));
  }

 private:
  [[nodiscard, gnu::noinline]] simd::Pack<float> readAtBorder(const float* plane) const {
    simd::Pack<float> sum{};
    for (int j = 0; j < 4; ++j) {
      const auto entry = [&](Index i) { return plane[columns_[j] + std::clamp<Index>(row_ + i, 0, rows_ - 1)]; };
      sum += simd::Pack<float>{entry(-1), entry(0), entry(1), entry(2)} * across_[j];
    }
    return down_ * sum;
  }

  // Keys' kernel with a = -0.7, which is sharper than the usual -0.5 and so loses less fine texture.
  static simd::Pack<float> weights(float t) {
    using Pack = simd::Pack<float>;
    constexpr float kA = -0.7F;
    return ((Pack{kA, kA + 2, -kA - 2, -kA} * t + Pack{-2 * kA, -kA - 3, 2 * kA + 3, kA}) * t + Pack{kA, 0, -kA, 0}) *
               t +
           Pack{0, 1, 0, 0};
  }

  Index rows_;
  Index row_;
  simd::Ints columns_;  // where each begins
  simd::Pack<float> down_;
  simd::Pack<float> across_;
};

}  // namespace dtnn
