#include "baselines/nuclear_completion.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "baselines/complex_threshold.h"
#include "kernels/multiply.h"
#include "kernels/vector.h"
#include "linalg/threshold.h"

namespace dtnn {
namespace {

void shrink(double* entries, const NuclearModel::Term& term, double threshold) {
  if (term.weight == 0) return;
  if (term.complex) {
    toPlanes(entries,
             thresholdSingularValues(fromPlanes<Complex>(entries, term.rows, term.cols), threshold * term.weight));
  } else {
    thresholdSingularValues(Eigen::Map<Matrix<double>>(entries, term.rows, term.cols), threshold * term.weight);
  }
}

}  // namespace

NuclearCompletion::NuclearCompletion(const Observations& observations, NuclearModel model, Schedule schedule)
    : observations_(observations),
      model_(std::move(model)),
      schedule_(schedule),
      estimate_(observations.filledWithMean()),
      image_(estimate_.rows(), model_.transform->slices),
      multiplier_(zeros<double>(image_.rows(), image_.cols())),
      scratch_(estimate_.rows(), estimate_.cols()) {
  model_.transform->apply(image_, estimate_);
  double squares = 0;
  for (const auto& term : model_.terms) {
    squares += term.weight * term.weight * static_cast<double>(std::min(term.rows, term.cols));
  }
  radius_ = std::sqrt(squares);
  threshold_ = schedule.firstThreshold * std::sqrt(squaredNorm(image_)) / radius_;
}

double NuclearCompletion::step() {
  const double infeasibility = shrinkTerms();
  const double change = fitGaps();
  model_.transform->apply(image_, estimate_);
  const double size = std::sqrt(squaredNorm(image_));
  if (size == 0) return 0;
  // The two residuals of ADMM, each relative to the size of its own variable.
  const double primal = infeasibility / size;
  const double dual = change * size / (threshold_ * radius_);
  const double ratio = primal > schedule_.balance * dual ? 1 / schedule_.growth : 1;
  threshold_ *= ratio;
  simd::forEach<double>(image_.size(), [ratio, image = image_.data(), multiplier = multiplier_.data()](auto at) {
    at(multiplier, ratio * (at(image) - at(multiplier)));
  });
  return std::max(primal, change);
}

// The Z step. Leaves the X step's target in multiplier_, and returns |Z - A X|.
double NuclearCompletion::shrinkTerms() {
  const double* image = image_.data();
  double* multiplier = multiplier_.data();
  double* low = scratch_.data();
  const double relaxation = schedule_.relaxation;
  double squares = 0;
  for (const auto& term : model_.terms) {
    simd::forEach<double>(term.size(), [=](auto at) { at(low, at(image) + at(multiplier)); });
    shrink(low, term, threshold_);
    squares += simd::sum<double>(term.size(), [=](auto at) {
      const auto gap = at(low) - at(image);
      at(multiplier, at(image) + relaxation * gap - at(multiplier));
      return gap * gap;
    });
    image += term.size();
    multiplier += term.size();
  }
  return std::sqrt(squares);
}

// The X step: least squares over the gaps. Returns the relative change.
double NuclearCompletion::fitGaps() {
  model_.transform->applyTransposed(scratch_, multiplier_);
  if (model_.normal.size() > 0) solveNormalEquations(scratch_);
  observations_.impose(scratch_);
  estimate_.swap(scratch_);
  return relativeChange(scratch_, estimate_);
}

// Replaces the target with the X for which X A^T A equals it in the gaps, by conjugate gradients from the estimate.
// They need not finish, since the next iteration starts where they stop.
void NuclearCompletion::solveNormalEquations(Matrix<double>& target) const {
  constexpr int kMostSteps = 30;
  constexpr double kReduction = 1e-6;  // of the squared residual
  const Index size = target.size();
  // y = (y + a x) in the gaps, and 0 elsewhere
  const auto addInGaps = [&](Matrix<double>& y, double a, const Matrix<double>& x) {
    for (Index i = 0; i < size; ++i) y(i) = std::isnan(observations_.values(i)) ? y(i) + a * x(i) : 0;
    return squaredNorm(y);
  };
  Matrix<double> residual = std::exchange(target, estimate_);
  Matrix<double> pushed = product(target, model_.normal);
  double squares = addInGaps(residual, -1, pushed);
  Matrix<double> direction = residual;
  const double enough = std::max(kReduction * squares, 1e-28 * squaredNorm(pushed));
  for (int i = 0; i < kMostSteps && squares > enough; ++i) {
    multiply(pushed, direction, model_.normal);
    const double curvature = innerProduct(direction.data(), pushed.data(), size);
    if (curvature <= 0) break;
    addMultiple(target.data(), squares / curvature, direction.data(), size);
    const double previous = std::exchange(squares, addInGaps(residual, -squares / curvature, pushed));
    direction = residual + squares / previous * direction;
  }
}

}  // namespace dtnn
