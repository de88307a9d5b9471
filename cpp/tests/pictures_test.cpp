#include <array>
#include <cmath>
#include <limits>

#include "motion/follow.h"
#include "patches/groups.h"
#include "patches/materials.h"
#include "patches/spectra.h"
#include "surfaces/blur.h"
#include "surfaces/grain.h"
#include "tests/check.h"
#include "trust/error_model.h"
#include "trust/outliers.h"

namespace dtnn {
namespace {

constexpr std::array<Shape, 6> kShapes{{{1, 1, 1}, {9, 1, 2}, {3, 11, 1}, {8, 8, 5}, {19, 17, 1}, {37, 34, 6}}};

void ignore(double /*progress*/) {}

// Moving waves with scattered gaps, a hole at a corner and a lost slice, on every shape, in grey and in colour.
template <typename Test>
void forEachBlock(Test test) {
  Random random(1);
  for (const Shape shape : kShapes) {
    for (const Index channels : {1, 3}) {
      Matrix<float> data(shape.pixels(), shape.depth * channels);
      for (Index n = 0; n < data.size(); ++n) {
        const Index i = n % shape.rows;
        const Index j = n / shape.rows % shape.cols;
        const Index k = n / shape.pixels() % shape.depth;
        const bool lost = random.uniform() < 0.1 || (i < 6 && j > shape.cols - 5) || k == 2;
        const double value =
            0.5 + 0.4 * std::sin(0.3 * static_cast<double>(i + 3 * k)) * std::cos(0.2 * static_cast<double>(j));
        data(n) = lost ? std::numeric_limits<float>::quiet_NaN() : static_cast<float>(value);
      }
      const Observed<float> observed({shape.rows, shape.cols, shape.depth * channels}, channels, data);
      Matrix<float> estimate = blurObservations(observed, {1, 1, 1}, true, 0.5F);
      test(estimate, observed, random);
      CHECK(estimate.allFinite() && (estimate - observed.filledWith(estimate)).isZero(1e-5F));
    }
  }
}

}  // namespace

TEST(patchModelsKeepTheObservations) {
  constexpr Descent kDescent{2, 2, 1e-3F, 1e-5F, 0.8F, 0.4F, false};
  forEachBlock([&](Matrix<float>& estimate, const Observed<float>& observed, Random& random) {
    for (const Search& search :
         {Search{{8, 8, 1}, 16, 2, 3, true, 4, 2, 0.5F, 0.3F}, Search{{4, 4, 4}, 8, 1, 1, false, 3, 8, 0.3F, 0.3F}}) {
      if (!PatchMatcher::fits(observed.channelShape(), search)) continue;
      GroupEnergy energy(observed, observed.gapsInAnyChannel(), search, 0.02F, random);
      descend(estimate, observed, energy, kDescent, Vector<float>::Ones(observed.channelShape().size()), ignore);
    }
    for (const Index side : {16, 24, 48}) {
      if (observed.shape.rows < 4) continue;
      SpectralEnergy energy(observed, side, side / 3, 0.01F, random);
      descend(estimate, observed, energy, kDescent, {}, ignore);
    }
    fillByMaterial(estimate, observed, {2, 4, 30, 8, 1, 2, 0.01F, 1e-4F}, random, ignore);
  });
}

TEST(motionKeepsTheObservations) {
  forEachBlock([](Matrix<float>& estimate, const Observed<float>& observed, Random&) {
    const Matrix<float> variance = followMotion(estimate, observed, {2, 0, 0.3F, 0.2F, 5, 0.7F}, ignore);
    CHECK(variance.allFinite() && variance.minCoeff() >= 0);
  });
}

TEST(surfacesKeepTheObservations) {
  forEachBlock([](Matrix<float>& estimate, const Observed<float>& observed, Random&) {
    const auto plane = reshaped(estimate.col(0), observed.shape.rows, observed.shape.cols);
    const auto gaps = reshaped(observed.gaps.col(0), observed.shape.rows, observed.shape.cols);
    fillPlane(plane, gaps, Bending::kPlate, {20, 0.01}, 0.5F);
    fillAlongGrain(plane, gaps, {20, 0.01}, 0.5F);
  });
}

TEST(aPlateReproducesASaddleAcrossAWideHole) {
  const Vector<float> axis = Vector<float>::LinSpaced(90, -1, 1);
  const Matrix<float> saddle = axis * axis.transpose() + axis.cwiseAbs2().replicate(1, 90);
  Matrix<float> gaps = Matrix<float>::Zero(90, 90);
  gaps.block(15, 20, 60, 55).setOnes();
  Matrix<float> plane = saddle;
  fillPlane(reshaped(plane, 90, 90), reshaped(std::as_const(gaps), 90, 90), Bending::kPlate, {200, 1e-4}, 0);
  CHECK((plane - saddle).cwiseAbs().maxCoeff() < 0.01F);
}

TEST(featuresAreFiniteAndFlagsAreObservations) {
  forEachBlock([](Matrix<float>& estimate, const Observed<float>& observed, Random&) {
    forEachFeature(estimate, observed, observed.gaps, 0.3F, [&](Feature, const float* values) {
      CHECK(Eigen::Map<const Vector<float>>(values, estimate.size()).allFinite());
    });
    for (const bool strict : {true, false}) {
      for (const Index position : findStandingOut(observed, {strict, true, 0})) CHECK(observed.gaps(position) == 0);
    }
    for (const Index position : findUnlikely(observed, estimate * 0.9F, 0.1F)) CHECK(observed.gaps(position) == 0);
  });
}

TEST(theErrorModelFindsAKnownLaw) {
  Random random(2);
  Matrix<double> features = random.normal<double>(kFeatureCount, 5000);
  features.row(kOne).setOnes();
  features.row(kVariance).setZero();
  const Vector<double> errors =
      random.normal<double>(5000, 1).array() * (0.7 * features.row(kLevel).transpose()).array().exp();
  const Vector<double> coefficients = fitErrorSizes(features, errors, 1e-3, false);
  CHECK(std::abs(coefficients(kLevel) - 0.7) < 0.05 && std::abs(coefficients(kWidePlaneRoughness)) < 0.05);
}

}  // namespace dtnn
