#include <cmath>

#include "algebra/svd.h"
#include "baselines/bcpf.h"
#include "baselines/complex_threshold.h"
#include "baselines/framelet.h"
#include "baselines/nuclear_completion.h"
#include "baselines/trlrf.h"
#include "kernels/multiply.h"
#include "support/random.h"
#include "tests/check.h"

namespace dtnn {
namespace {

// Of rank one in every model, with entries around 1.
Matrix<double> rankOne(Shape shape, Random& random) {
  const auto factor = [&](Index rows, Index cols) -> Matrix<double> {
    return random.uniform<double>(rows, cols).array() + 0.5;
  };
  const Matrix<double> slice = product(factor(shape.rows, 1), factor(1, shape.cols));
  return product(reshaped(slice, shape.pixels(), 1), factor(1, shape.depth));
}

Observations hide(Shape shape, Matrix<double> values, double share, Random& random) {
  for (Index i = 1; i < values.size(); ++i) values(i) = random.uniform() < share ? NAN : values(i);
  return {shape, values};
}

template <typename Body>
void forEachMethod(const Observations& observations, Body body) {
  const Shape shape = observations.shape;
  Matrix<double> sums = Matrix<double>::Identity(shape.depth + 1, shape.depth);
  sums.row(shape.depth).setOnes();
  body(NuclearCompletion(observations, unfoldings(shape, {1, 1, 1}), kBalanced));
  body(NuclearCompletion(observations, transformedSlices(shape, fourierTransform(shape.depth)), kContinuation));
  body(NuclearCompletion(observations, transformedSlices(shape, sums), kContinuation));
  body(NuclearCompletion(observations, frameletSlices(shape, 1, 2), kBalanced));
  body(Bcpf(observations, 7, 1));
  body(Trlrf(observations, {2, 100, 1}));
}

}  // namespace

TEST(complexThresholdingAgreesWithTheSvd) {
  Random random(1);
  for (const Index rows : {1, 4, 13}) {
    for (const Index cols : {1, 9}) {
      for (const double threshold : {0.5, 5.0, 100.0}) {
        const Matrix<Complex> a = fromPlanes<Complex>(random.normal<double>(2 * rows, cols).data(), rows, cols);
        Svd<Complex> parts = svd(a, std::min(rows, cols));
        for (Index j = 0; j < parts.values.size(); ++j) parts.left.col(j) *= std::max(parts.values(j) - threshold, 0.0);
        CHECK((thresholdSingularValues(a, threshold) - product(parts.left, adjoint(parts.right))).norm() < 1e-12);
      }
    }
  }
}

TEST(frameletsAreTightFrames) {
  for (const Index depth : {1, 2, 7, 20}) {
    for (const Index degree : {1, 3}) {
      for (const Index levels : {1, 4}) {
        const auto framelet = frameletTransform(depth, degree, levels);
        Matrix<double> coefficients(depth, framelet->slices);
        Matrix<double> back(depth, depth);
        framelet->apply(coefficients, Matrix<double>::Identity(depth, depth));
        framelet->applyTransposed(back, coefficients);
        CHECK(gram(coefficients.transpose()).isIdentity(1e-14));
        CHECK(back.isIdentity(1e-14));
      }
    }
  }
}

TEST(maskedSumsMatchTheirDefinition) {
  Random random(2);
  const Shape shape{3, 75, 10};
  const Observations observations = hide(shape, rankOne(shape, random), 0.5, random);
  const Index length = 2 * MaskedSums::kChunk;
  for (int axis = 0; axis < 3; ++axis) {
    std::array<Matrix<double>, 3> vectors{random.normal<double>(length, shape.rows),
                                          random.normal<double>(length, shape.cols),
                                          random.normal<double>(length, shape.depth)};
    Matrix<double> expected = Matrix<double>::Zero(length, vectors[axis].cols());
    for (Index entry = 0; entry < shape.size(); ++entry) {
      if (std::isnan(observations.values(entry))) continue;
      const std::array<Index, 3> at{entry % shape.rows, entry / shape.rows % shape.cols, entry / shape.pixels()};
      const auto other = [&](int step) { return vectors[(axis + step) % 3].col(at[(axis + step) % 3]); };
      expected.col(at[axis]) += other(1).cwiseProduct(other(2));
    }
    MaskedSums(observations, axis).compute(vectors);
    CHECK(vectors[axis].isApprox(expected, 1e-13));
  }
}

TEST(eachBaselineRecoversARankOneTensor) {
  Random random(3);
  const Shape shape{13, 11, 6};
  const Matrix<double> truth = rankOne(shape, random);
  forEachMethod(hide(shape, truth, 0.25, random), [&](IterativeMethod&& method) {
    CHECK(iterate(method, {300, 1e-4}).converged);
    CHECK(method.estimate().isApprox(truth, 0.01));
  });
}

TEST(eachBaselineTakesAxesOfLengthOne) {
  Random random(4);
  for (const Shape shape : {Shape{1, 1, 1}, Shape{5, 1, 1}, Shape{1, 5, 3}, Shape{1, 1, 6}, Shape{4, 3, 1}}) {
    forEachMethod(hide(shape, rankOne(shape, random), 0.5, random), [&](IterativeMethod&& method) {
      iterate(method, {30, 0});
      CHECK(method.estimate().allFinite());
    });
  }
}

}  // namespace dtnn
