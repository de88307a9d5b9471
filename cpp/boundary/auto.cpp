// The default method's work on one tile. ts/pipeline/auto/ makes the jobs.
#include "blend/axes.h"
#include "blend/estimates.h"
#include "blend/hold_out.h"
#include "boundary/job.h"
#include "estimators/empty_slices.h"
#include "kernels/multiply.h"
#include "kernels/vector.h"

namespace dtnn {
namespace {

// The harm of hiding a larger hole spreads too far for the rounds that are left to mend.
constexpr Index kMendableHole = 800;

Observed<float> readTile() {
  const Shape shape = job::shape();
  return {shape, job::integer("channels"), job::matrix<float>("data", shape.pixels(), shape.depth)};
}

Recipe readRecipe() {
  return {job::integer("smoothSteps"),  job::integer("steerRounds"),
          job::integer("components"),   job::integer("draftRounds"),
          job::integer("curvedRounds"), job::integer("whiteningSteps"),
          job::integer("atoms"),        job::integer("dtnnIterations"),
          job::number("slack"),         static_cast<float>(job::number("fallback"))};
}

// What both tasks begin with: a draft of the tile, made with some observations hidden and scored on them.
struct ScoredDraft {
  Random random{job::seed()};
  const Observed<float> tile = readTile();
  const Recipe recipe = readRecipe();
  const Matrix<float> weights = job::matrix<float>("weights", kEstimateCount, kGapKindCount);
  const HoldOut held = holdOut(tile, classifyGaps(tile), job::number("hiddenShare"),
                               {job::shape("rimBefore"), job::shape("rimAfter")}, random);
  const AxisWeights likeness = axisWeights(held.rest);
  Estimator estimator{held.rest, likeness, smoothStart(held.rest, likeness, recipe), recipe, random};

  ScoredDraft() {
    Matrix<double> gaps(kGapKindCount, 1);
    Matrix<double> hidden(kGapKindCount, 1);
    Matrix<double> errors = Matrix<double>::Zero(kGapKindCount, 1);
    for (const GapKind kind : {kScattered, kHole}) {
      gaps(kind) = held.innerGaps[kind];
      hidden(kind) = static_cast<double>(held.scored[kind].size());
      for (const Index i : held.scored[kind]) errors(kind) += std::pow(estimator.draft()(i) - tile.values(i), 2);
    }
    job::output("rounds", static_cast<double>(estimator.rounds()));
    job::output("gaps", gaps);
    job::output("hidden", hidden);
    job::output("draftErrors", errors);
  }

  // Calls use(estimate, its values) for each estimate that has a weight.
  template <typename Use>
  void forEachEstimate(Use use) {
    for (int e = 0; e < kEstimateCount; ++e) {
      if (weights(e, kScattered) > 0 || weights(e, kHole) > 0) use(e, estimator.make(static_cast<Estimate>(e)));
    }
  }
};

}  // namespace

// `blindShare` is the share of the gaps that are in slices with no observation.
DTNN_TASK(autoAxes) {
  Random random(job::seed());
  const Observed<float> sample = readTile();
  const std::array<double, 3> errors = compareTubeAxes(sample, readRecipe(), random);
  job::output("blindShare", squaredNorm(emptySlices(sample)) / (squaredNorm(sample.gaps) + 1));
  job::output("errors", Matrix<double>(Eigen::Vector3d(errors.data())));
}

// Makes the estimates without the hidden entries. `errors` is, for each kind of gap, the Gram matrix of their errors
// there: the squared error of any blend follows from it.
DTNN_TASK(autoProbe) {
  ScoredDraft draft;
  std::array<Matrix<double>, kGapKindCount> errors;
  for (const GapKind kind : {kScattered, kHole}) {
    errors[kind].setZero(static_cast<Index>(draft.held.scored[kind].size()), kEstimateCount);
  }
  draft.forEachEstimate([&](int e, const Matrix<float>& estimate) {
    for (const GapKind kind : {kScattered, kHole}) {
      Index row = 0;
      for (const Index i : draft.held.scored[kind]) errors[kind](row++, e) = estimate(i) - draft.tile.values(i);
    }
  });
  job::output("scatteredErrors", gram(errors[kScattered]));
  job::output("holeErrors", gram(errors[kHole]));
}

// Makes the estimates from all observations, and blends them.
DTNN_TASK(autoTile) {
  ScoredDraft draft;
  draft.estimator.reveal(draft.tile, draft.held.largestHole > kMendableHole);
  Matrix<float> blend = Matrix<float>::Zero(draft.tile.values.rows(), draft.tile.values.cols());
  draft.forEachEstimate([&](int e, const Matrix<float>& estimate) {
    // Every estimate agrees with the observations, so any weights that sum to 1 serve there.
    const std::array<float, kGapKindCount + 1> byKind{draft.weights(e, kScattered), draft.weights(e, kHole),
                                                      draft.weights(e, kScattered)};
    for (Index i = 0; i < blend.size(); ++i) blend(i) += byKind[draft.held.kinds(i)] * estimate(i);
  });
  job::output("estimate", blend);
}

}  // namespace dtnn
