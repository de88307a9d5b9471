// Between a plane and one of half its resolution, by the quadratic B-spline (1, 3, 3, 1).
#pragma once

#include "support/matrix.h"

namespace dtnn {

// Each entry is a weighted mean of 4 x 4. An odd length is rounded up.
Matrix<float> halved(const Matrix<float>& plane);

// The way back, to this size. Where the lengths are even, it is 4 times the transpose of halving.
Matrix<float> doubled(const Matrix<float>& plane, Index rows, Index cols);

}  // namespace dtnn
