#include "linalg/threshold.h"

#include <cmath>

#include "kernels/multiply.h"
#include "linalg/symmetric_eigen.h"

namespace dtnn {

double thresholdSingularValues(Eigen::Map<Matrix<double>> matrix, double threshold, Index spared) {
  const bool wide = matrix.rows() <= matrix.cols();
  const auto [squares, basis] = symmetricEigen(wide ? gram(matrix.transpose()) : gram(matrix), threshold * threshold);

  Matrix<double> shrunk = basis;
  double nuclearNorm = 0;
  for (Index j = 0; j < squares.size(); ++j) {
    const double singular = std::sqrt(squares(j));
    const double cut = j < spared ? 0 : threshold;
    shrunk.col(j) *= 1 - cut / singular;
    nuclearNorm += singular - cut;
  }
  if (2 * basis.cols() > basis.rows()) {  // one product with a square matrix is then less work than two thin ones
    Matrix<double> filter(basis.rows(), basis.rows());
    multiplySymmetric(filter, shrunk, basis.transpose());
    const Matrix<double> given = matrix;
    wide ? multiply(matrix, filter, given) : multiply(matrix, given, filter);
  } else if (wide) {
    multiply(matrix, shrunk, product(basis.transpose(), matrix));
  } else {
    multiply(matrix, product(matrix, basis), shrunk.transpose());
  }
  return nuclearNorm;
}

}  // namespace dtnn
