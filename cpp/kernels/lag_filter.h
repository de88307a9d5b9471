// A sparse linear filter over the columns of a table.
#pragma once

#include <vector>

#include "support/matrix.h"

namespace dtnn {

struct Tap {
  Index column;
  Index lag;
  float weight;
};

// For each column j, its taps: out(t, j) is the sum of weight * in(t - lag, column).
using LagFilter = std::vector<std::vector<Tap>>;

LagFilter transposed(const LagFilter& filter);

// Writes all rows of `out` but `margin` at each end. No lag may exceed the margin.
void applyFilter(Matrix<float>& out, const LagFilter& filter, const Matrix<float>& in, Index margin);

}  // namespace dtnn
