// The estimators that work in small tiles. Each has its file in ts/methods/auto/estimators/.
#include "boundary/block.h"
#include "estimators/empty_slices.h"
#include "estimators/low_rank.h"
#include "estimators/steered.h"
#include "estimators/tube_models.h"

namespace dtnn {
namespace {

// How much of the gradient is left when a descent stops.
constexpr double kSmoothReduction = 0.07;
constexpr double kSteerReduction = 0.1;

// The colours of a single picture are the only neighbours that it has along the depth, so they are joined.
Observed<float> readTile() {
  Observed<float> tile = job::observed();
  if (tile.channels != tile.shape.depth) return tile;
  tile.channels = 1;
  if (tile.spacing.axis == 3) tile.spacing.axis = 2;
  return tile;
}

Stopping readStopping(double reduction) { return {job::integer("smoothSteps"), job::number("slack") * reduction}; }

AxisWeights readLikeness() {
  const Matrix<float> likeness = job::matrix<float>("likeness", 3, 1);
  return {likeness(0), likeness(1), likeness(2)};
}

WhiteningEffort readWhiteningEffort() {
  return {job::integer("components"), job::integer("rounds"), job::integer("whiteningSteps"), job::number("slack")};
}

void outputLearned(Matrix<float> estimate, const Observed<float>& tile) {
  smoothEmptySlices(estimate, job::start(), tile, readLikeness(), readStopping(kSmoothReduction));
  job::output("estimate", estimate);
}

}  // namespace

DTNN_TASK(smooth) {
  const Observed<float> tile = readTile();
  const AxisWeights likeness = axisWeights(tile);
  Matrix<float> estimate = interpolate(tile, likeness, job::fallback());
  smooth(estimate, tile, likeness, readStopping(kSmoothReduction));
  job::output("estimate", estimate);
  job::output("likeness", Matrix<float>(Eigen::Vector3f(likeness.data())));
}

DTNN_TASK(steered) {
  Matrix<float> estimate = job::start();
  steer(estimate, readTile(), job::integer("rounds"), readStopping(kSteerReduction));
  job::output("estimate", estimate);
}

DTNN_TASK(whitened) {
  Random random(job::seed());
  const Observed<float> tile = readTile();
  const WhiteningEffort effort = readWhiteningEffort();
  Whitening whitening(tile, readLikeness(), effort.components, random);
  Matrix<float> estimate = job::start();
  job::output("roundsTaken", static_cast<double>(whitenFromStart(estimate, tile, whitening, effort)));
  const Whitening::State state = whitening.state();
  job::output("basis", state.basis);
  job::output("edgeWeights", state.edgeWeights);
  outputLearned(std::move(estimate), tile);
}

DTNN_TASK(curved) {
  Random random(job::seed());
  const Observed<float> tile = readTile();
  const Shape shape = tile.shape;
  const WhiteningEffort effort = readWhiteningEffort();
  Whitening whitening(tile, readLikeness(), effort.components, random);
  whitening.restore({job::matrix<float>("basis", shape.depth, job::length("basis") / shape.depth),
                     job::matrix<float>("edgeWeights", shape.pixels(), 2)});
  Matrix<float> estimate = job::start();
  whitenCurved(estimate, tile, whitening, effort);
  outputLearned(std::move(estimate), tile);
}

DTNN_TASK(dtnnTile) {
  Random random(job::seed());
  const Observed<float> tile = readTile();
  outputLearned(refineByDtnn(job::start(), tile, job::integer("atoms"), job::integer("iterations"), random), tile);
}

DTNN_TASK(lowRank) {
  Random random(job::seed());
  job::output("estimate", completeLowRank(readTile(), job::integer("components"), job::start().mean(), random));
}

}  // namespace dtnn
