#pragma once

#include "algebra/complex.h"

namespace dtnn {

// a = left diag(values) right^H
template <typename Scalar>
struct Svd {
  Matrix<Scalar> left;
  Vector<double> values;  // all min(rows, cols) of them, descending
  Matrix<Scalar> right;
};

// The singular value decomposition of a real or complex matrix, with the first `vectors` columns of each unitary
// factor (or all that it has). Golub and Kahan's method: every value is within a few roundings of the largest, and
// the factors are products of reflections and rotations, so they are orthonormal whatever the rank.
template <typename Scalar>
Svd<Scalar> svd(Matrix<Scalar> a, Index vectors);

}  // namespace dtnn
