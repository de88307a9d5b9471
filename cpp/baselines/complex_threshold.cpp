#include "baselines/complex_threshold.h"

#include <algorithm>
#include <cmath>

#include "algebra/householder.h"
#include "linalg/symmetric_eigen.h"

namespace dtnn {
namespace {

// Reduces a Hermitian matrix, of which it reads the lower triangle, to the lower triangle of a real tridiagonal one.
Matrix<double> tridiagonalize(Matrix<Complex> a, Reflectors<Complex>& reflectors) {
  const Index n = a.rows();
  Matrix<double> reduced = zeros<double>(n, n);
  Vector<Complex> work(n);
  for (Index k = 0; k + 1 < n; ++k) {
    const Index m = reflectors.length(k);
    Complex* v = reflectors.vector(k);
    Complex* w = work.data();
    std::copy_n(&a(k + 1, k), m, v);
    reduced(k + 1, k) = reflectors.build(k);
    const Complex tau = reflectors.tau(k);

    std::fill_n(w, m, 0);
    for (Index j = 0; j < m; ++j) {  // w = tau a v
      const Complex* column = &a(k + 1 + j, k + 1 + j);
      addMultiple(w + j, tau * v[j], column, m - j);
      w[j] += tau * innerProduct(column + 1, v + j + 1, m - j - 1);
    }
    addMultiple(w, -0.5 * tau * innerProduct(w, v, m), v, m);
    for (Index j = 0; j < m; ++j) {  // a -= v w^H + w v^H
      Complex* column = &a(k + 1 + j, k + 1 + j);
      addMultiple(column, -std::conj(w[j]), v + j, m - j);
      addMultiple(column, -std::conj(v[j]), w + j, m - j);
    }
  }
  for (Index k = 0; k < n; ++k) reduced(k, k) = a(k, k).real();
  return reduced;
}

}  // namespace

Matrix<Complex> thresholdSingularValues(Matrix<Complex> matrix, double threshold) {
  const bool tall = matrix.rows() > matrix.cols();
  if (tall) matrix = adjoint(matrix);
  const Index n = matrix.rows();
  Reflectors<Complex> reflectors(n, n - 1, 1);
  auto [squares, vectors] = symmetricEigen(tridiagonalize(outerGram(matrix), reflectors), threshold * threshold);

  // The result is basis basis^H matrix, with the square root of each shrinking factor in the basis.
  for (Index j = 0; j < squares.size(); ++j) {
    vectors.col(j) *= std::sqrt(std::max(1 - threshold / std::sqrt(squares(j)), 0.0));
  }
  Matrix<Complex> basis = vectors.cast<Complex>();
  reflectors.apply(basis);
  matrix = 2 * basis.cols() > n ? product(outerGram(basis), matrix) : product(basis, product(adjoint(basis), matrix));
  return tall ? adjoint(matrix) : matrix;
}

}  // namespace dtnn
