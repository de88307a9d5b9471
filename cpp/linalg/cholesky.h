// Solves with symmetric positive definite matrices.
#pragma once

#include "support/matrix.h"

namespace dtnn {

// Overwrites the lower triangle of a with L, where L L^T = a + shift I. A pivot that rounding has pushed below a
// small share of its diagonal entry is raised to that share, so a semidefinite matrix factors too.
template <typename T>
void factorCholesky(Matrix<T>& a, T shift = 0);

// x = x (L L^T)^-1, with L the lower triangle of `factor`. Each row of x is one system; x has contiguous columns.
void solveCholeskyRight(View<float> x, const Matrix<float>& factor);
void solveCholeskyRight(View<double> x, const Matrix<double>& factor);

}  // namespace dtnn
