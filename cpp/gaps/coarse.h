// A block at a lower resolution, where wide holes are narrow, and the way back.
#pragma once

#include "gaps/lattice.h"

namespace dtnn {

// The lattice whose cells span this many entries along each axis.
Lattice cellsOf(const Lattice& fine, const PerAxis<Index>& factors);

// Mean squares over the readings: of the distance from their cell's mean, and of the step along the depth.
struct Detail {
  double withinCells;
  double alongDepth;
};

// Writes the mean of the readings of each cell, and their number. Both must start at 0.
Detail coarsen(const Block& block, const PerAxis<Index>& factors, float* means, float* counts);

// Sets every flag that is within `radii` of a set one.
void dilate(float* flags, const Lattice& lattice, const PerAxis<Index>& radii);

// Makes readings of the gaps that lie in the chosen cells, by linear interpolation between the cells.
void refine(const Lattice& fine, const PerAxis<Index>& factors, const float* cells, const float* chosen, float* values,
            float* kinds);

}  // namespace dtnn
