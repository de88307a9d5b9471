#pragma once

#include <cmath>

#include "support/matrix.h"

namespace dtnn {

// A tensor with gaps, as the estimators take it.
template <typename T>
struct Observed {
  Shape shape;
  Index channels;    // the depth axis is this many equal runs, such as the frames of each colour
  Matrix<T> values;  // pixels x depth; 0 in the gaps
  Matrix<T> gaps;    // 1 where an entry is missing, else 0

  // NaN marks the gaps of `data`.
  Observed(Shape shape, Index channels, Matrix<T> data)
      : shape(shape), channels(channels), values(std::move(data)), gaps(values.rows(), values.cols()) {
    for (Index i = 0; i < values.size(); ++i) {
      const bool missing = std::isnan(values(i));
      gaps(i) = static_cast<T>(missing);
      values(i) = missing ? 0 : values(i);
    }
  }

  // The observations, with `estimate` in the gaps.
  [[nodiscard]] Matrix<T> filledWith(const Matrix<T>& estimate) const { return values + gaps.cwiseProduct(estimate); }
};

}  // namespace dtnn
