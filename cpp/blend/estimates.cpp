#include "blend/estimates.h"

#include <algorithm>
#include <cmath>

#include "dtnn/solver.h"
#include "dtnn/start.h"
#include "estimators/centre.h"
#include "estimators/empty_slices.h"
#include "estimators/low_rank.h"
#include "estimators/steered.h"
#include "kernels/vector.h"

namespace dtnn {
namespace {

// How much of the gradient is left when a descent stops.
constexpr double kSmoothReduction = 0.07;
constexpr double kSteerReduction = 0.1;
constexpr double kWhiteningReduction = 0.3;

// The draft begins with few components and a high floor: weak components that were free from the start would fit the
// start's errors and keep them. It ends when a round removes little of the energy.
constexpr Index kComponentsPerRound = 16;
constexpr float kFirstFloor = 0.03F;
constexpr float kFloorDecay = 0.4F;
constexpr float kLastFloor = 0.0004F;
constexpr float kSettledFall = 0.02F;

constexpr std::array<float, 3> kFirstOrderMix{0.1F, 1, 0};
constexpr std::array<float, 3> kCurvedMix{0.4F, 1, 0.7F};

}  // namespace

Matrix<float> smoothStart(const Observed<float>& observed, const AxisWeights& weights, const Recipe& recipe) {
  Matrix<float> estimate = interpolate(observed, weights, recipe.fallback);
  smooth(estimate, observed, weights, {recipe.smoothSteps, recipe.slack * kSmoothReduction});
  return estimate;
}

Estimator::Estimator(Observed<float> observed, const AxisWeights& weights, Matrix<float> start, const Recipe& recipe,
                     Random& random)
    : observed_(std::move(observed)),
      weights_(weights),
      recipe_(recipe),
      random_(random),
      whitening_(observed_, weights, recipe.components, random),
      start_(std::move(start)) {
  makeDraft();
}

void Estimator::makeDraft() {
  draft_ = start_;
  floor_ = kFirstFloor;
  for (rounds_ = 0; rounds_ < recipe_.draftRounds;) {
    const Index components = ++rounds_ * kComponentsPerRound;
    const double fall = whiten(draft_, components, floor_, kFirstOrderMix);
    floor_ = std::max(floor_ * kFloorDecay, kLastFloor);
    if (components >= recipe_.components && fall < recipe_.slack * kSettledFall) break;
  }
}

double Estimator::whiten(Matrix<float>& estimate, Index components, float floor, std::array<float, 3> mix) {
  // Sparse observations cannot contradict a weight that is too strong, so they get a gentler power.
  const double missing = squaredNorm(observed_.gaps) / static_cast<double>(estimate.size());
  const auto power = static_cast<float>(0.82 - 0.16 * missing);
  return whitening_.improve(
      estimate, {components, floor, power, mix, {recipe_.whiteningSteps, recipe_.slack * kWhiteningReduction}});
}

void Estimator::curveDraft() {
  if (std::exchange(curved_, true)) return;
  for (Index round = 0; round < recipe_.curvedRounds; ++round)
    whiten(draft_, recipe_.components, kLastFloor, kCurvedMix);
}

void Estimator::reveal(const Observed<float>& all, bool redraft) {
  observed_.values = all.values;
  observed_.gaps = all.gaps;
  start_ = redraft ? smoothStart(observed_, weights_, recipe_) : observed_.filledWith(start_);
  if (redraft) return makeDraft();
  draft_ = observed_.filledWith(draft_);
}

Matrix<float> Estimator::make(Estimate estimate) {
  Matrix<float> result;
  switch (estimate) {
    case kSmooth:
      smooth(result = start_, observed_, weights_, {recipe_.smoothSteps / 4, kWhiteningReduction});
      return result;
    case kSteered:
      steer(result = (draft_ + start_) / 2, observed_, recipe_.steerRounds,
            {recipe_.smoothSteps, recipe_.slack * kSteerReduction});
      return result;
    case kWhitened:
      whiten(result = draft_, recipe_.components, floor_, kFirstOrderMix);
      return withEmptySlicesSmoothed(std::move(result));
    case kCurved:
      curveDraft();
      return withEmptySlicesSmoothed(draft_);
    case kDtnn:
      curveDraft();
      return withEmptySlicesSmoothed(byDtnn());
    default:
      return completeLowRank(observed_, recipe_.components, draft_.mean(), random_);
  }
}

// A learned model knows nothing of a slice without observations, along any axis, and can only drift there. Hidden
// entries would not always show that, since none can lie where two such slices cross.
Matrix<float> Estimator::withEmptySlicesSmoothed(Matrix<float> estimate) {
  const Matrix<float> empty = emptySlices(observed_);
  if (empty.size() == 0) return estimate;
  estimate += empty.cwiseProduct(start_ - estimate);
  Observed<float> grid = observed_;
  grid.gaps = empty;
  smooth(estimate, grid, weights_, {recipe_.smoothSteps, recipe_.slack * kSmoothReduction});
  return estimate;
}

// A short run on a small model: from a good start, more iterations or atoms add little to the blend.
Matrix<float> Estimator::byDtnn() {
  constexpr Index kRank = 8;
  constexpr double kFirstBeta = 10;
  constexpr double kLastBeta = 300;
  const Shape codes{observed_.shape.rows, observed_.shape.cols, std::min(recipe_.atoms, 2 * observed_.shape.depth)};
  Model<float> model{draft_, {}, Matrix<float>::Zero(codes.pixels(), codes.depth)};
  const Vector<float> mean = centreSlices(model.estimate);
  model.dictionary = dictionaryFromTubes(model.estimate, observed_.gaps, codes.depth, random_);
  Solver<float> solver(std::move(model), observed_.gaps, factoredNuclearNorm(codes, kRank, random_), kFactoredBlock);

  Step step{kFirstBeta, /*rhoZ=*/10, /*rhoD=*/1, /*rhoX=*/0.01, /*momentum=*/0.5, false, false};
  const double growth = std::pow(kLastBeta / kFirstBeta, 1 / static_cast<double>(recipe_.dtnnIterations));
  for (Index done = 0; done < recipe_.dtnnIterations; ++done, step.beta *= growth) {
    step.moveDictionary = done >= 1;
    step.moveEstimate = done >= 3;
    solver.iterate(step);
  }
  Matrix<float> result = solver.model().estimate;
  addToSlices(result, mean);
  return result;
}

}  // namespace dtnn
