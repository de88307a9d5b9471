#include "draws/least_squares.h"

#include "kernels/multiply.h"
#include "linalg/cholesky.h"

namespace dtnn {

Vector<float> slopesOfLast(const Matrix<double>& design) {
  constexpr double kRidge = 0.05;  // in rows: enough for columns that determine one another
  const Index count = design.cols() - 1;
  const Matrix<double> moments = gram(design);
  Matrix<double> factor(count, count);
  Matrix<double> solved(1, count);
  for (Index c = 0; c < count; ++c) {
    std::copy_n(&moments(0, c), count, &factor(0, c));
    solved(c) = moments(c, count);
  }
  factorCholesky(factor, kRidge);
  solveCholeskyRight(solved, factor);
  Vector<float> slopes(count);
  for (Index c = 0; c < count; ++c) slopes(c) = static_cast<float>(solved(c));
  return slopes;
}

}  // namespace dtnn
