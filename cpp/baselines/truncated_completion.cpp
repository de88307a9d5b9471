#include "baselines/truncated_completion.h"

#include <algorithm>
#include <cmath>

#include "kernels/vector.h"
#include "linalg/threshold.h"

namespace dtnn {
namespace {

// As a share of the tensor's norm. The paper's rho of 1e-5 comes to this on its Hangzhou data.
constexpr double kFirstThreshold = 0.3;

// Transposes each of the rows x cols matrices that lie end to end in the tensor.
void transposeSlices(Matrix<double>& tensor, Index rows, Index cols) {
  for (Index k = 0; k < tensor.cols(); ++k) {
    const Matrix<double> slice = reshaped(tensor.col(k), rows, cols);
    reshaped(tensor.col(k), cols, rows) = slice.transpose();
  }
}

// A slice with no observation gets the mean of all.
Matrix<double> filledWithSliceMeans(const Observations& observations) {
  Matrix<double> filled = observations.filledWithMean();
  for (Index k = 0; k < filled.cols(); ++k) {
    const Observations slice{observations.shape, observations.values.col(k)};
    if (!slice.values.array().isNaN().all()) filled.col(k) = slice.filledWithMean();
  }
  return filled;
}

}  // namespace

TruncatedCompletion::TruncatedCompletion(const Observations& observations, double truncation, double growth)
    : observations_(observations),
      truncation_(truncation),
      growth_(growth),
      estimate_(filledWithSliceMeans(observations)),
      threshold_(kFirstThreshold * std::sqrt(squaredNorm(estimate_))) {
  const Shape shape = observations.shape;
  const std::array<Index, 3> lengths{shape.rows, shape.cols, shape.depth};
  // The two unfoldings of a matrix are each other's transposes, so the shorter axis stands for both.
  std::array<bool, 3> used{true, true, true};
  if (std::find(lengths.begin(), lengths.end(), 1) != lengths.end()) {
    const auto longest = std::max_element(lengths.begin(), lengths.end()) - lengths.begin();
    for (int axis = 0; axis < 3; ++axis) used[axis] = axis != longest && lengths[axis] > 1;
    used[longest] = lengths[longest] == shape.size();
  }
  for (int axis = 0; axis < 3; ++axis) {
    if (used[axis]) multipliers_[axis].setZero(estimate_.rows(), estimate_.cols());
  }
}

double TruncatedCompletion::step() {
  const Index size = estimate_.size();
  Matrix<double> next = zeros<double>(estimate_.rows(), estimate_.cols());
  const auto terms = static_cast<double>(
      std::count_if(multipliers_.begin(), multipliers_.end(), [](const auto& each) { return each.size() > 0; }));
  double infeasibility = 0;
  // X_k = the shrunk unfolding of M - T_k / rho. The multiplier holds X_k + T_k / rho until M is known.
  for (int axis = 0; axis < 3; ++axis) {
    if (multipliers_[axis].size() == 0) continue;
    Matrix<double> low = estimate_;
    addScaled(low.data(), -1.0, multipliers_[axis].data(), size);
    shrinkUnfolding(low, axis);
    infeasibility = std::max(infeasibility, relativeChange(low, estimate_));
    addScaled(multipliers_[axis].data(), 1.0, low.data(), size);
    addScaled(next.data(), 1 / terms, multipliers_[axis].data(), size);
  }
  // M = their mean in the gaps; T_k += rho (X_k - M).
  observations_.impose(next);
  for (Matrix<double>& multiplier : multipliers_) {
    simd::forEach<double>(multiplier.size(), [t = multiplier.data(), m = next.data(), ratio = 1 / growth_](auto at) {
      at(t, ratio * (at(t) - at(m)));
    });
  }
  threshold_ /= growth_;
  estimate_.swap(next);
  return std::max(infeasibility, relativeChange(next, estimate_));
}

void TruncatedCompletion::shrinkUnfolding(Matrix<double>& tensor, int axis) const {
  const Shape shape = observations_.shape;
  const Index rows = axis == 0 ? shape.rows : axis == 1 ? shape.cols : shape.pixels();
  const Index cols = shape.size() / rows;
  const auto spared = static_cast<Index>(std::ceil(truncation_ * static_cast<double>(std::min(rows, cols))));
  if (axis == 1) transposeSlices(tensor, shape.rows, shape.cols);
  thresholdSingularValues(reshaped(tensor, rows, cols), threshold_, spared);
  if (axis == 1) transposeSlices(tensor, shape.cols, shape.rows);
}

}  // namespace dtnn
