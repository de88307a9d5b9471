// Reading a plane between its entries.
#pragma once

#include <algorithm>

#include "kernels/simd.h"

namespace dtnn {

// A place in a plane, or a move from one to another.
struct Point {
  float row;
  float col;

  Point operator+(Point other) const { return {row + other.row, col + other.col}; }
  Point operator-(Point other) const { return {row - other.row, col - other.col}; }
  Point operator*(float factor) const { return {row * factor, col * factor}; }
  [[nodiscard]] float squaredLength() const { return row * row + col * col; }
};

// The 4 x 4 entries around a point and their cubic weights, for any plane of one size. Borders repeat.
class CubicTaps {
 public:
  CubicTaps(Point point, Index rows, Index cols) : rows_(rows), cols_(cols) {
    const float row = std::clamp(point.row, 0.0F, static_cast<float>(rows - 1));
    const float col = std::clamp(point.col, 0.0F, static_cast<float>(cols - 1));
    row_ = static_cast<Index>(row);
    col_ = static_cast<Index>(col);
    down_ = weights(row - static_cast<float>(row_));
    across_ = weights(col - static_cast<float>(col_));
  }

  [[nodiscard]] float read(const float* plane) const {
    const auto column = [&](Index j) {
      const float* const first = plane + std::clamp<Index>(col_ + j, 0, cols_ - 1) * rows_;
      if (row_ > 0 && row_ + 2 < rows_) return simd::load(first + row_ - 1);
      const auto entry = [&](Index i) { return first[std::clamp<Index>(row_ + i, 0, rows_ - 1)]; };
      return simd::Pack<float>{entry(-1), entry(0), entry(1), entry(2)};
    };
    return simd::total(
        down_ * (column(-1) * across_[0] + column(0) * across_[1] + column(1) * across_[2] + column(2) * across_[3]));
  }

 private:
  // Keys' kernel with a = -0.7, which is sharper than the usual -0.5 and so loses less fine texture.
  static simd::Pack<float> weights(float t) {
    using Pack = simd::Pack<float>;
    constexpr float kA = -0.7F;
    return ((Pack{kA, kA + 2, -kA - 2, -kA} * t + Pack{-2 * kA, -kA - 3, 2 * kA + 3, kA}) * t + Pack{kA, 0, -kA, 0}) *
               t +
           Pack{0, 1, 0, 0};
  }

  Index rows_;
  Index cols_;
  Index row_;
  Index col_;
  simd::Pack<float> down_;
  simd::Pack<float> across_;
};

}  // namespace dtnn
