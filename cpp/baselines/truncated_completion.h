// LRTC-TNN: Chen, Yang and Sun, "A nonconvex low-rank tensor completion model for spatiotemporal traffic data
// imputation", 2020.
#pragma once

#include <array>

#include "baselines/iteration.h"

namespace dtnn {

// Minimises the sum of the truncated nuclear norms of the three unfoldings, by ADMM. A truncated norm spares the
// largest singular values, so the main patterns are not shrunk. The observations outlive it.
class TruncatedCompletion final : public IterativeMethod {
 public:
  // `truncation` is the share of each unfolding's singular values that is spared. The threshold of the others falls by
  // the factor `growth` in each step.
  TruncatedCompletion(const Observations& observations, double truncation, double growth);

  double step() override;
  [[nodiscard]] const Matrix<double>& estimate() const override { return estimate_; }

 private:
  void shrinkUnfolding(Matrix<double>& tensor, int axis) const;

  const Observations& observations_;
  double truncation_;
  double growth_;
  Matrix<double> estimate_;                    // M
  std::array<Matrix<double>, 3> multipliers_;  // T / rho; empty for an axis that has no unfolding of its own
  double threshold_;                           // alpha / rho
};

}  // namespace dtnn
