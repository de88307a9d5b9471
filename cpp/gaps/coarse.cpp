#include "gaps/coarse.h"

#include <algorithm>
#include <cmath>

namespace dtnn {
namespace {

PerAxis<Index> cellAt(PerAxis<Index> index, const PerAxis<Index>& factors) {
  for (int axis = 0; axis < kAxes; ++axis) index[axis] /= factors[axis];
  return index;
}

}  // namespace

Lattice cellsOf(const Lattice& fine, const PerAxis<Index>& factors) {
  PerAxis<Index> lengths{};
  for (int axis = 0; axis < kAxes; ++axis) lengths[axis] = (fine.lengths[axis] + factors[axis] - 1) / factors[axis];
  return Lattice(lengths);
}

Detail coarsen(const Block& block, const PerAxis<Index>& factors, float* means, float* counts) {
  const Lattice cells = cellsOf(block.lattice, factors);
  const Index pixels = block.lattice.strides[2];
  double scatter = 0;
  Index freedom = 0;
  double steps = 0;
  Index stepCount = 0;
  for (Index first = 0, rows = block.lattice.lengths[0]; first < block.lattice.size; first += rows) {
    const PerAxis<Index> index = block.lattice.indexAt(first);
    const Index firstCell = cells.positionOf(cellAt(index, factors));
    // One reading of each cell at a time, so that no update waits for the one before it.
    for (Index start = first; start < first + factors[0]; ++start) {
      for (Index at = start, cell = firstCell; at < first + rows; at += factors[0], ++cell) {
        if (!block.isObserved(at)) continue;
        const float value = block.values[at];
        const float fromMean = value - means[cell];
        freedom += static_cast<Index>(counts[cell] > 0);
        means[cell] += fromMean / (counts[cell] += 1);
        scatter += fromMean * (value - means[cell]);
        if (index[2] == 0 || !block.isObserved(at - pixels)) continue;
        steps += (value - block.values[at - pixels]) * (value - block.values[at - pixels]);
        ++stepCount;
      }
    }
  }
  return {scatter / std::max(static_cast<double>(freedom), 1.0), steps / std::max(static_cast<double>(stepCount), 1.0)};
}

void dilate(float* flags, const Lattice& lattice, const PerAxis<Index>& radii) {
  for (int axis = 0; axis < kAxes; ++axis) {
    const Index radius = radii[axis];
    const Index length = lattice.lengths[axis];
    const Index stride = lattice.strides[axis];
    for (Index line = 0; radius > 0 && line < lattice.size / length; ++line) {
      float* const first = flags + line % stride + line / stride * stride * length;
      // Reading runs `radius` ahead of writing, so it never sees a flag that this pass has set.
      for (Index ahead = 0, lastSet = -2 * radius - 1; ahead < length + radius; ++ahead) {
        if (ahead < length && first[ahead * stride] > 0) lastSet = ahead;
        if (ahead >= radius && ahead - lastSet <= 2 * radius) first[(ahead - radius) * stride] = 1;
      }
    }
  }
}

void refine(const Lattice& fine, const PerAxis<Index>& factors, const float* cells, const float* chosen, float* values,
            float* kinds) {
  const Lattice coarse = cellsOf(fine, factors);
  const auto isGap = [&](Index position) { return kinds[position] != kObserved; };
  fine.forEachWhere(isGap, [&](Index position, const PerAxis<Index>& index) {
    const PerAxis<Index> own = cellAt(index, factors);
    if (chosen[coarse.positionOf(own)] == 0) return;
    float value = 0;
    // Each corner takes the cell itself or the next nearest along each axis of the plane and the depth.
    for (unsigned corner = 0; corner < 8; ++corner) {
      PerAxis<Index> cell = own;
      float weight = 1;
      for (unsigned axis = 0; axis < 3; ++axis) {
        const float off =
            (static_cast<float>(index[axis] % factors[axis]) + 0.5F) / static_cast<float>(factors[axis]) - 0.5F;
        const bool isNext = ((corner >> axis) & 1U) != 0;
        if (isNext) cell[axis] = std::clamp<Index>(cell[axis] + (off < 0 ? -1 : 1), 0, coarse.lengths[axis] - 1);
        weight *= isNext ? std::abs(off) : 1 - std::abs(off);
      }
      value += weight * cells[coarse.positionOf(cell)];
    }
    values[position] = value;
    kinds[position] = kObserved;
  });
}

}  // namespace dtnn
