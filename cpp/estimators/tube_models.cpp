#include "estimators/tube_models.h"

#include <algorithm>
#include <cmath>

#include "dtnn/solver.h"
#include "dtnn/start.h"
#include "estimators/centre.h"
#include "kernels/vector.h"
#include "support/power.h"

namespace dtnn {
namespace {

// How much of the gradient is left when a round's descent stops.
constexpr double kReduction = 0.3;

// Whitening begins with few components and a high floor: weak components that were free from the start would fit the
// start's errors and keep them. It ends when a round removes little of the energy.
constexpr Index kComponentsPerRound = 16;
constexpr float kFirstFloor = 0.03F;
constexpr float kFloorDecay = 0.4F;
constexpr float kLastFloor = 0.0004F;
constexpr float kSettledFall = 0.02F;

// Sparse observations cannot contradict a weight that is too strong, so they get a gentler power.
float powerFor(const Observed<float>& observed) {
  return static_cast<float>(0.82 - 0.16 * squaredNorm(observed.gaps) / static_cast<double>(observed.gaps.size()));
}

}  // namespace

Index whitenFromStart(Matrix<float>& estimate, const Observed<float>& observed, Whitening& whitening,
                      const WhiteningEffort& effort) {
  WhiteningRound round{0, kFirstFloor, powerFor(observed), {0.1F, 1, 0}, {effort.steps, effort.slack * kReduction}};
  Index rounds = 0;
  while (rounds < effort.rounds) {
    round.components = ++rounds * kComponentsPerRound;
    const double fall = whitening.improve(estimate, round);
    round.floor = std::max(round.floor * kFloorDecay, kLastFloor);
    if (round.components >= effort.components && fall < effort.slack * kSettledFall) break;
  }
  round.components = effort.components;
  whitening.improve(estimate, round);
  return rounds + 1;
}

void whitenCurved(Matrix<float>& estimate, const Observed<float>& observed, Whitening& whitening,
                  const WhiteningEffort& effort) {
  const WhiteningRound round{
      effort.components, kLastFloor, powerFor(observed), {0.4F, 1, 0.7F}, {effort.steps, effort.slack * kReduction}};
  for (Index done = 0; done < effort.rounds; ++done) whitening.improve(estimate, round);
}

Matrix<float> refineByDtnn(Matrix<float> start, const Observed<float>& observed, Index atoms, Index iterations,
                           Random& random) {
  constexpr Index kRank = 8;
  constexpr double kFirstBeta = 10;
  constexpr double kLastBeta = 300;
  const Shape codes{observed.shape.rows, observed.shape.cols, std::min(atoms, 2 * observed.shape.depth)};
  Model<float> model{std::move(start), {}, zeros<float>(codes.pixels(), codes.depth)};
  const Vector<float> mean = centreSlices(model.estimate);
  model.dictionary = dictionaryFromTubes(model.estimate, observed.gaps, codes.depth, random);
  Solver<float> solver(std::move(model), observed.gaps, factoredNuclearNorm(codes, kRank, random), kFactoredBlock);

  Step step{kFirstBeta, /*rhoZ=*/10, /*rhoD=*/1, /*rhoX=*/0.01, /*momentum=*/0.5, false, false};
  const double growth = raised(kLastBeta / kFirstBeta, 1 / static_cast<double>(iterations));
  for (Index done = 0; done < iterations; ++done, step.beta *= growth) {
    step.moveDictionary = done >= 1;
    step.moveEstimate = done >= 3;
    solver.iterate(step);
  }
  Matrix<float> result = solver.model().estimate;
  addToSlices(result, mean);
  return result;
}

}  // namespace dtnn
