#include "linalg/subspace.h"

#include <cmath>

#include "kernels/multiply.h"
#include "kernels/vector.h"

namespace dtnn {
namespace {

// Modified Gram-Schmidt, twice over, which is enough for any condition that float32 can hold.
void orthonormalize(Matrix<float>& basis) {
  const Index n = basis.rows();
  for (Index j = 0; j < basis.cols(); ++j) {
    float* const column = basis.col(j).data();
    for (int pass = 0; pass < 2; ++pass) {
      for (Index i = 0; i < j; ++i) {
        addScaled(column, static_cast<float>(-dot(column, basis.col(i).data(), n)), basis.col(i).data(), n);
      }
      const auto scale = static_cast<float>(1 / std::sqrt(dot(column, column, n) + 1e-30));
      simd::forEach<float>(n, [=](auto at) { at(column, scale * at(column)); });
    }
  }
}

}  // namespace

Eigenpairs<float> refineLeadingEigenpairs(const Matrix<float>& a, const Matrix<float>& guess) {
  // The small shift keeps the columns independent where a has a lower rank than their number.
  Matrix<float> basis = guess;
  multiply(basis, a, guess, 1 / (a.trace() + 1e-30F), 1e-6F);
  orthonormalize(basis);
  Eigenpairs<float> pairs = symmetricEigen(product(basis.transpose(), product(a, basis)));
  pairs.vectors = product(basis, pairs.vectors);
  return pairs;
}

}  // namespace dtnn
