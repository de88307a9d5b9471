// A sparse linear filter over the columns of a table.
#pragma once

#include <cstdint>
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

// The rows between a table's margins are taken in strips of this many.
constexpr Index kStrip = 32;

// For each strip of each column, whether it has anything but zeros.
using Strips = Matrix<uint8_t>;

Strips stripsOf(const Matrix<float>& table, Index margin);

// The strips of a filter's output, from those of its input. No lag may be negative.
Strips stripsAfter(const LagFilter& filter, const Strips& in);

// Writes all rows of `out` but `margin` at each end, or only the strips that are `wanted`. No lag may exceed the
// margin.
void applyFilter(Matrix<float>& out, const LagFilter& filter, const Matrix<float>& in, Index margin,
                 const Strips* wanted = nullptr);

}  // namespace dtnn
