// Estimates that assume only that neighbours are alike.
#pragma once

#include <array>

#include "estimators/observed.h"
#include "kernels/laplacian.h"
#include "linalg/conjugate_gradient.h"

namespace dtnn {

// How alike neighbours are along each axis: the inverse of their mean squared difference, scaled to sum to 1.
using AxisWeights = std::array<float, 3>;

AxisWeights axisWeights(const Observed<float>& observed);

// Linear interpolation along each axis, averaged so that near observations and heavy axes count most.
// `fallback` is the answer if nothing at all is observed.
Matrix<float> interpolate(const Observed<float>& observed, const AxisWeights& weights, float fallback);

// Moves the gaps of `estimate` towards the minimum of |L X|^2.
void minimizeCurvature(Matrix<float>& estimate, const Matrix<float>& gaps, Laplacian& laplacian, Stopping stopping);

// The same, where L is the 3-D Laplacian with these weights.
void smooth(Matrix<float>& estimate, const Observed<float>& observed, const AxisWeights& weights, Stopping stopping);

}  // namespace dtnn
