#pragma once

#include <limits>

#include "support/matrix.h"

namespace dtnn {

template <typename T>
struct Eigenpairs {
  Vector<T> values;   // descending
  Matrix<T> vectors;  // orthonormal columns
};

// The eigenpairs of a symmetric matrix whose eigenvalues exceed `floor`. Only the lower triangle is read.
// Householder reduction and implicit QR steps, as in Eigen's solver, but only the wanted eigenvectors are formed.
template <typename T>
Eigenpairs<T> symmetricEigen(Matrix<T> a, T floor = -std::numeric_limits<T>::infinity());

}  // namespace dtnn
