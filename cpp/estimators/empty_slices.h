#pragma once

#include "estimators/smooth.h"

namespace dtnn {

// 1 for each entry of a slice, along any axis, that has no observation, else 0. Has no entries if there is no such
// slice.
Matrix<float> emptySlices(const Observed<float>& observed);

// A learned model knows nothing of a slice without observations, and can only drift there. This fills such slices
// smoothly from the rest of the estimate, beginning at `start`.
void smoothEmptySlices(Matrix<float>& estimate, const Matrix<float>& start, const Observed<float>& observed,
                       const AxisWeights& weights, Stopping stopping);

}  // namespace dtnn
