#pragma once

#include "support/matrix.h"

namespace dtnn {

// Folds a series into a tensor of `fold` steps x cycles x columns, and completes that by LRTC-TNN. It recovers a
// column's lost cycle from its other cycles and from the other columns at once.
Matrix<float> fillByLowRank(const Matrix<float>& table, Index fold);

}  // namespace dtnn
