#pragma once

#include "baselines/nuclear_model.h"

namespace dtnn {

// The undecimated B-spline framelet of Ron and Shen, with mirrored ends: a tight frame, W^T W = I. Degree 1 (linear)
// has two high-pass filters and degree 3 (cubic) has four. A tube gives `depth` coefficients for each of them at each
// level, and `depth` more for what passes every low-pass filter.
std::unique_ptr<Transform> frameletTransform(Index depth, Index degree, Index levels);

// FTNN: the frontal slices after that transform, weighted by their level.
NuclearModel frameletSlices(Shape shape, Index degree, Index levels);

}  // namespace dtnn
