#pragma once

#include <algorithm>

#include "support/matrix.h"

namespace dtnn {

// A block of a plane.
struct Rectangle {
  Index row;
  Index col;
  Index rows;
  Index cols;

  template <typename Plane>
  auto of(Plane& plane) const {
    return plane.block(row, col, rows, cols);
  }
};

// The smallest block that holds every entry but the zeros, with a margin. It has no rows if all are 0.
template <typename Plane>
Rectangle boundsOfNonZero(const Plane& plane, Index margin) {
  Index top = plane.rows();
  Index bottom = 0;
  Index left = plane.cols();
  Index right = 0;
  for (Index j = 0; j < plane.cols(); ++j) {
    Index first = 0;
    while (first < plane.rows() && plane(first, j) == 0) ++first;
    if (first == plane.rows()) continue;
    Index end = plane.rows();
    while (end > bottom && plane(end - 1, j) == 0) --end;
    top = std::min(top, first);
    bottom = end;
    left = std::min(left, j);
    right = j + 1;
  }
  if (right == 0) return {};
  top = std::max<Index>(top - margin, 0);
  left = std::max<Index>(left - margin, 0);
  return {top, left, std::min(bottom + margin, plane.rows()) - top, std::min(right + margin, plane.cols()) - left};
}

}  // namespace dtnn
