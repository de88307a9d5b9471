#pragma once

#include "support/matrix.h"

namespace dtnn {

// A run of entries along one axis of a tensor.
struct Line {
  Index first;
  Index step;
  Index length;

  Index operator[](Index position) const { return first + position * step; }
};

// Calls visit(line) for each line along an axis. Along the depth, each of the `channels` runs is a line of its own.
template <typename Visit>
void forEachLine(Shape shape, Index channels, int axis, Visit visit) {
  const Index step = axis == 0 ? 1 : axis == 1 ? shape.rows : shape.pixels();
  const Index length = axis == 0 ? shape.rows : axis == 1 ? shape.cols : shape.depth / channels;
  for (Index outer = 0; outer < shape.size(); outer += step * length) {
    for (Index inner = 0; inner < step; ++inner) visit(Line{outer + inner, step, length});
  }
}

}  // namespace dtnn
