#pragma once

#include <array>

#include "support/spacing.h"

namespace dtnn {

constexpr int kAxes = 4;

template <typename T>
using PerAxis = std::array<T, kAxes>;

// Where the entries of a column-major block lie, along its rows, columns, depth and channels.
struct Lattice {
  PerAxis<Index> lengths;
  PerAxis<Index> strides{};
  Index size = 1;

  explicit Lattice(PerAxis<Index> lengths) : lengths(lengths) {
    for (int axis = 0; axis < kAxes; ++axis) {
      strides[axis] = size;
      size *= lengths[axis];
    }
  }

  [[nodiscard]] Index along(int axis, Index position) const { return position / strides[axis] % lengths[axis]; }

  [[nodiscard]] PerAxis<Index> indexAt(Index position) const {
    return {along(0, position), along(1, position), along(2, position), along(3, position)};
  }

  [[nodiscard]] Index positionOf(const PerAxis<Index>& index) const {
    return index[0] + index[1] * strides[1] + index[2] * strides[2] + index[3] * strides[3];
  }

  [[nodiscard]] bool holds(int axis, Index index) const { return index >= 0 && index < lengths[axis]; }

  // Calls visit(position, index) for each entry that passes test(position), in the order of memory.
  template <typename Test, typename Visit>
  void forEachWhere(Test test, Visit visit) const {
    for (Index first = 0; first < size; first += lengths[0]) {
      PerAxis<Index> index = indexAt(first);
      for (; index[0] < lengths[0]; ++index[0]) {
        if (test(first + index[0])) visit(first + index[0], index);
      }
    }
  }
};

// What an entry of a block is, as in ts/methods/auto/grid/grid.ts.
constexpr float kObserved = 0;
constexpr float kHole = 2;
constexpr float kExcluded = 4;

// A block's values, and for each entry one of those or a scattered gap.
struct Block {
  Lattice lattice;
  const float* values;
  const float* kinds;
  Spacing spacing{};

  [[nodiscard]] bool isObserved(Index position) const { return kinds[position] == kObserved; }
};

}  // namespace dtnn
