#pragma once

#include "linalg/symmetric_eigen.h"

namespace dtnn {

// Improves a guess at the leading eigenvectors of a positive semidefinite matrix, by one step of subspace iteration
// and a Rayleigh-Ritz projection. The guess need only have independent columns.
Eigenpairs<float> refineLeadingEigenpairs(const Matrix<float>& a, const Matrix<float>& guess);

}  // namespace dtnn
