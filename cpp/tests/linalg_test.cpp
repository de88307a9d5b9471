#include "kernels/multiply.h"
#include "linalg/cholesky.h"
#include "linalg/symmetric_eigen.h"
#include "linalg/threshold.h"
#include "support/random.h"
#include "tests/check.h"

namespace dtnn {

TEST(multiplyStaysInsideBlocksOfEverySize) {
  Random random(1);
  for (const Index m : {1, 3, 4, 9, 14, 71}) {
    for (const Index n : {1, 2, 7, 70}) {
      for (const Index k : {1, 5, 259}) {
        const Matrix<float> a = random.normal<float>(m, k);
        const Matrix<float> flipped = a.transpose();
        const Matrix<float> b = random.normal<float>(k, n);
        Matrix<float> c = Matrix<float>::Ones(m + 2, n + 2);
        Matrix<float> expected = c;
        expected.block(1, 1, m, n) += a.lazyProduct(b);
        multiply(c.block(1, 1, m, n), a, b, 3, 1);
        multiply(c.block(1, 1, m, n), flipped.transpose(), b, -2, 1);
        CHECK(c.isApprox(expected, 1e-5F));
      }
    }
  }
}

TEST(choleskySolvesItsSystem) {
  Random random(2);
  for (const Index n : {1, 5, 16, 37}) {
    const Matrix<double> system = gram(random.normal<double>(n + 3, n));
    const Matrix<double> given = random.normal<double>(27, n);
    Matrix<double> factor = system;
    Matrix<double> x = given;
    factorCholesky(factor, 0.5);
    solveCholeskyRight(x, factor);
    CHECK((product(x, system) + 0.5 * x).isApprox(given, 1e-11));
  }
}

TEST(eigenpairsRebuildMatricesOfAnyRankAndScale) {
  Random random(3);
  for (const Index n : {1, 2, 9, 40}) {
    for (const Index rank : {Index{1}, n}) {
      for (const double scale : {0.0, 1e-100, 1.0, 1e100}) {
        const Matrix<double> a = scale * gram(random.normal<double>(rank, n));
        const Eigenpairs<double> pairs = symmetricEigen(a);
        const Matrix<double> scaled = pairs.vectors * pairs.values.asDiagonal();
        CHECK(product(scaled, pairs.vectors.transpose()).isApprox(a, 1e-12));
        CHECK(gram(pairs.vectors).isIdentity(1e-12));
      }
    }
  }
}

TEST(thresholdingAboveEverySingularValueGivesZero) {
  Matrix<double> x = Random(4).uniform<double>(5, 8);
  CHECK(thresholdSingularValues(reshaped(x, 5, 8), 100) == 0);
  CHECK(x.isZero(0));
}

}  // namespace dtnn
