// Estimates of a row's gaps from the rest of that row. The order of the rows plays no part.
#pragma once

#include "support/matrix.h"

namespace dtnn {

// The conditional mean under a Gaussian over the columns, fitted by EM. The columns should have about unit variance.
Matrix<float> fillByConditioning(const Matrix<float>& table);

// The mean of the rows that are nearest in the columns most related to the gap's. It follows clusters and curves, which
// a Gaussian cannot.
Matrix<float> fillFromNearestRows(const Matrix<float>& table);

}  // namespace dtnn
