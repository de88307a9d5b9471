#pragma once

#include "support/matrix.h"

namespace dtnn {

// The slopes of the last column of `design` on the others, which should have about unit variance.
Vector<float> slopesOfLast(const Matrix<double>& design);

}  // namespace dtnn
