#pragma once

#include "kernels/simd.h"
#include "support/spacing.h"

namespace dtnn {

// A tensor with gaps, as the estimators take it.
template <typename T>
struct Observed {
  Shape shape;
  Index channels;    // the depth axis is this many equal runs, such as the frames of each colour
  Matrix<T> values;  // pixels x depth; 0 in the gaps
  Matrix<T> gaps;    // 1 where an entry is missing, else 0
  Spacing spacing;

  // NaN marks the gaps of `data`.
  Observed(Shape shape, Index channels, Matrix<T> data)
      : shape(shape), channels(channels), values(std::move(data)), gaps(values.rows(), values.cols()) {
    simd::forEach<T>(values.size(), [x = values.data(), missing = gaps.data()](auto at) {
      const auto value = at(x);
      const decltype(at(x)) zero{};
      const auto known = value == value;  // NOLINT(misc-redundant-expression): false for NaN alone
      at(missing, known ? zero : zero + 1);
      at(x, known ? value : zero);
    });
  }

  // Any entry of `kinds` but 0 marks a gap, where `data` may hold anything finite.
  Observed(Shape shape, Index channels, Matrix<T> data, Matrix<T> kinds, Spacing spacing = {})
      : shape(shape), channels(channels), values(std::move(data)), gaps(std::move(kinds)), spacing(std::move(spacing)) {
    simd::forEach<T>(values.size(), [x = values.data(), missing = gaps.data()](auto at) {
      const auto gap = simd::least(at(missing), decltype(at(x)){} + 1);
      at(missing, gap);
      at(x, at(x) * (1 - gap));
    });
  }

  [[nodiscard]] Shape channelShape() const { return {shape.rows, shape.cols, shape.depth / channels}; }

  // For each entry of one channel, the number of channels that miss it.
  [[nodiscard]] Vector<T> gapsInAnyChannel() const {
    Vector<T> counts = zeros<T>(gaps.size() / channels);
    for (Index c = 0; c < channels; ++c) {
      simd::forEach<T>(counts.size(),
                       [x = counts.data(), own = gaps.data() + c * counts.size()](auto at) { at(x, at(x) + at(own)); });
    }
    return counts;
  }

  // The observations, with `estimate` in the gaps.
  [[nodiscard]] Matrix<T> filledWith(const Matrix<T>& estimate) const {
    Matrix<T> filled(values.rows(), values.cols());
    simd::forEach<T>(filled.size(), [to = filled.data(), x = values.data(), missing = gaps.data(),
                                     y = estimate.data()](auto at) { at(to, at(x) + at(missing) * at(y)); });
    return filled;
  }
};

}  // namespace dtnn
