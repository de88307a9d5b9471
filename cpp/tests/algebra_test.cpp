#include <algorithm>
#include <functional>

#include "algebra/svd.h"
#include "algebra/tubal.h"
#include "kernels/multiply.h"
#include "support/random.h"
#include "tests/check.h"

namespace dtnn {
namespace {

template <typename Scalar>
void checkSvd(Index rows, Index cols, Index rank, Random& random) {
  const auto draw = [&](Index m, Index n) { return fromPlanes<Scalar>(random.normal<double>(2 * m, n).data(), m, n); };
  Matrix<Scalar> a = product(draw(rows, rank), draw(rank, cols));
  if (cols > 2) a.col(0).setZero();  // puts a zero at the head of the bidiagonal
  const Svd<Scalar> parts = svd(a, std::max(rows, cols));
  CHECK(product(adjoint(parts.left), parts.left).isIdentity(1e-13));
  CHECK(product(adjoint(parts.right), parts.right).isIdentity(1e-13));
  Matrix<Scalar> rest = product(adjoint(parts.left), product(a, parts.right));
  for (Index j = 0; j < parts.values.size(); ++j) rest(j, j) -= parts.values(j);
  CHECK(rest.norm() <= 1e-13 * a.norm());
  CHECK(std::is_sorted(parts.values.begin(), parts.values.end(), std::greater<>()));
  CHECK(svd(a, 0).values == parts.values);
}

}  // namespace

TEST(svdDiagonalizesAtAnyShapeAndRank) {
  Random random(1);
  for (const Index rows : {1, 2, 5, 23}) {
    for (const Index cols : {1, 3, 18}) {
      for (const Index rank : {1, 2, 30}) {
        checkSvd<double>(rows, cols, rank, random);
        checkSvd<Complex>(rows, cols, rank, random);
      }
    }
  }
}

TEST(sinusoidalTransformsAreOrthonormal) {
  Random random(2);
  for (const Index depth : {1, 2, 3, 8, 513, 514}) {
    for (const auto make : {fourierTransform, cosineTransform}) {
      const auto transform = make(depth);
      const Matrix<double> tubes = random.normal<double>(3, depth);
      Matrix<double> coefficients(3, depth);
      Matrix<double> back(3, depth);
      transform->apply(coefficients, tubes);
      transform->applyTransposed(back, coefficients);
      CHECK(back.isApprox(tubes, 1e-13));
    }
  }
}

TEST(tubalAlgebraHoldsUnderEachTransform) {
  Random random(3);
  for (const Index depth : {1, 4, 5}) {
    const Matrix<double> skew = random.normal<double>(depth, depth) + 4 * Matrix<double>::Identity(depth, depth);
    for (const TubalAlgebra& algebra :
         {TubalAlgebra::fourier(depth), TubalAlgebra::cosine(depth), TubalAlgebra::ofMatrix(skew)}) {
      const Tensor column(4, 1, random.normal<double>(4, depth));
      CHECK(algebra.product(column, {1, 1, algebra.unitTube()}).slices.isApprox(column.slices, 1e-13));

      const Tensor a = algebra.product(column, {1, 3, random.normal<double>(3, depth)});
      const TensorSvd parts = algebra.svd(a, 1);
      CHECK(parts.values.bottomRows(2).norm() < 1e-13 * parts.values.norm());

      // a - x is a subgradient of the weighted norm at x.
      const Tensor x = algebra.proximal(a, 0.1);
      const double pairing = (a.slices - x.slices).cwiseProduct(x.slices).sum();
      CHECK(std::abs(pairing - 0.1 * algebra.svd(x, 0).values.sum()) < 1e-8 * pairing);
    }
  }
}

}  // namespace dtnn
