#pragma once

#include "algebra/complex.h"

namespace dtnn {

// The complex twin of thresholdSingularValues in linalg/threshold.h, with the same speed and the same limit.
Matrix<Complex> thresholdSingularValues(Matrix<Complex> matrix, double threshold);

}  // namespace dtnn
