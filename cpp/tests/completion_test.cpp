#include <array>
#include <cmath>
#include <limits>

#include "dtnn/solver.h"
#include "dtnn/start.h"
#include "estimators/low_rank.h"
#include "estimators/steered.h"
#include "estimators/tube_models.h"
#include "tests/check.h"

namespace dtnn {
namespace {

constexpr std::array<Shape, 7> kShapes{
    {{1, 1, 1}, {1, 1, 10}, {9, 1, 2}, {1, 7, 4}, {2, 2, 2}, {5, 6, 1}, {13, 9, 12}}};

// A smooth tensor with scattered gaps, and one dead slice and one dead tube.
template <typename T>
Observed<T> damaged(Shape shape, Index channels, double observedShare, Random& random) {
  Matrix<T> data(shape.pixels(), shape.depth);
  for (Index k = 0; k < shape.depth; ++k) {
    for (Index p = 0; p < shape.pixels(); ++p) {
      const bool lost = random.uniform() >= observedShare || k == 3 || p == 3;
      const double value = 0.5 + 0.4 * std::sin(0.2 * static_cast<double>(p % shape.rows + k));
      data(p, k) = lost ? std::numeric_limits<T>::quiet_NaN() : static_cast<T>(value);
    }
  }
  return {shape, channels, data};
}

template <typename T>
bool keeps(const Matrix<T>& estimate, const Observed<T>& observed) {
  return estimate.allFinite() && (estimate - observed.filledWith(estimate)).isZero(static_cast<T>(1e-5));
}

template <typename T, typename MakePenalty>
void checkDescent(Index block, MakePenalty makePenalty) {
  Random random(1);
  for (const Shape shape : kShapes) {
    const Observed<T> observed = damaged<T>(shape, 1, 0.6, random);
    const Shape codes{shape.rows, shape.cols, 11};
    Model<T> model{observed.values, dictionaryFromTubes(observed.values, observed.gaps, codes.depth, random),
                   randomCodes<T>(codes.pixels(), codes.depth, random)};
    auto penalty = makePenalty(codes, model.codes, random);
    Solver<T> solver(std::move(model), observed.gaps, std::move(penalty), block);
    double objective = std::numeric_limits<double>::max() / 2;
    for (int done = 0; done < 8; ++done) {
      const double next = solver.iterate({10, 20, 1, 1, 0, done > 0, done > 1}).objective;
      CHECK(next <= objective * (1 + 1e-5) + 1e-7);
      objective = next;
    }
    CHECK(keeps(solver.model().estimate, observed));
  }
}

}  // namespace

TEST(dtnnDescendsUnderEveryPenalty) {
  checkDescent<double>(1, [](Shape shape, const auto&, Random&) { return exactNuclearNorm(shape); });
  checkDescent<float>(kFactoredBlock,
                      [](Shape shape, const auto&, Random& random) { return factoredNuclearNorm(shape, 5, random); });
  checkDescent<float>(kFactoredBlock, [](Shape shape, const auto&, Random&) { return entrySparsity<float>(shape); });
  checkDescent<double>(1, [](Shape, const auto& codes, Random&) { return tubeSparsity(codes); });
}

TEST(everyEstimateKeepsTheObservations) {
  Random random(2);
  for (const Shape shape : kShapes) {
    for (const double share : {0.0, 0.5, 1.0}) {
      const Observed<float> all = damaged<float>(shape, shape.depth % 2 == 0 ? 2 : 1, share, random);
      const AxisWeights weights = axisWeights(all);
      Matrix<float> estimate = interpolate(all, weights, 0.5F);
      smooth(estimate, all, weights, {8, 0.1});
      CHECK(keeps(estimate, all));
      steer(estimate, all, 2, {8, 0.1});
      CHECK(keeps(estimate, all));
      const WhiteningEffort effort{16, 3, 4, 1};
      Whitening first(all, weights, effort.components, random);
      whitenFromStart(estimate, all, first, effort);
      CHECK(keeps(estimate, all));
      Whitening second(all, weights, effort.components, random);
      second.restore(first.state());
      whitenCurved(estimate, all, second, effort);
      CHECK(keeps(estimate, all));
      CHECK(keeps(refineByDtnn(estimate, all, 11, 5, random), all));
      CHECK(keeps(completeLowRank(all, 16, 0.5F, random), all));
    }
  }
}

}  // namespace dtnn
