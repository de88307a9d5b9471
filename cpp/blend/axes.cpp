#include "blend/axes.h"

#include <cmath>

#include "blend/hold_out.h"
#include "estimators/empty_slices.h"

namespace dtnn {
namespace {

// Only the order of the three errors matters, so much can be hidden.
constexpr double kHiddenShare = 0.1;

// The tensor with its axes turned one place: (i, j, k) goes to (j, k, i). This is a transpose of its first unfolding.
void turn(Matrix<float>& tensor, Shape shape) {
  Matrix<float> turned(shape.cols * shape.depth, shape.rows);
  turned = reshaped(tensor, shape.rows, shape.cols * shape.depth).transpose();
  tensor = std::move(turned);
}

}  // namespace

std::array<double, 3> compareTubeAxes(const Observed<float>& sample, const Recipe& recipe, Random& random) {
  // No choice of axis can learn a slice that the sample lacks altogether, so copies of those would tell nothing.
  GapKinds kinds = classifyGaps(sample);
  const Matrix<float> empty = emptySlices(sample);
  for (Index i = 0; i < empty.size(); ++i) kinds(i) = empty(i) != 0 ? std::uint8_t{kScattered} : kinds(i);

  HoldOut held = holdOut(sample, std::move(kinds), kHiddenShare, Rim{}, random);
  Observed<float>& rest = held.rest;
  AxisWeights likeness = axisWeights(rest);
  Matrix<float> start = smoothStart(rest, likeness, recipe);

  std::array<double, 3> errors{};
  Index turnedAway = 1;  // the number of entries in the axes that have gone to the back
  for (double& error : errors) {
    for (Matrix<float>* tensor : {&rest.values, &rest.gaps, &start}) turn(*tensor, rest.shape);
    turnedAway *= rest.shape.rows;
    rest.shape = {rest.shape.cols, rest.shape.depth, rest.shape.rows};
    likeness = {likeness[1], likeness[2], likeness[0]};

    const Estimator estimator(rest, likeness, start, recipe, random);
    for (const GapKind kind : {kScattered, kHole}) {
      // A hidden entry stands for an equal part of the real gaps of its kind.
      const double weight = held.innerGaps[kind] / static_cast<double>(held.scored[kind].size() + 1);
      for (const Index i : held.scored[kind]) {
        const Index turned = i / turnedAway + i % turnedAway * (start.size() / turnedAway);
        error += weight * std::pow(estimator.draft()(turned) - sample.values(i), 2);
      }
    }
  }
  return errors;
}

}  // namespace dtnn
