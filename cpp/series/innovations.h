// The energy of a table under an autoregression: the weighted sum of its squared, whitened innovations.
#pragma once

#include "kernels/lag_filter.h"
#include "linalg/conjugate_gradient.h"
#include "support/random.h"

namespace dtnn {

// Every matrix here has `margin` rows of zeros at each end, for the lags to read.
struct InnovationModel {
  Index margin;
  LagFilter predict;         // A: from the table to its innovations
  LagFilter whiten;          // W: from those to ones that are independent across columns; it has no lags
  Matrix<float> precisions;  // D: one over the variance of each whitened innovation
  Vector<float> drifts;      // m: the mean of each column's whitened innovations
};

// |D^1/2 (W A x - m)|^2, as a function of the gaps. Only the strips that they reach are worked on.
class InnovationEnergy final : public Quadratic {
 public:
  // With `random`, unit noise is taken off each term, which makes the minimum a draw from the posterior, not its mean.
  // Where only the draw's second moments matter, the noise is uniform, which is quicker than if it `isNormal`.
  InnovationEnergy(const InnovationModel& model, const Matrix<float>& gaps, Random* random, bool isNormal = false);

  void apply(Matrix<float>& out, const Matrix<float>& in) override;
  void slope(Matrix<float>& out, const Matrix<float>& x) override;
  const Matrix<float>& precondition(const Matrix<float>& gradient) override;

 private:
  static constexpr Index kBand = 3;

  // A row of the factors L E L^T of the preconditioner.
  struct Pivot {
    Index entry;         // the gap
    float inverse;       // of E
    float lower[kBand];  // L, towards the gaps before it
  };

  void back(Matrix<float>& out);  // out = A^T W^T whitened_, in the strips of the gaps
  void weigh();                   // whitened_ = D whitened_
  void factorColumn(Index column, const Matrix<float>& gaps);

  const InnovationModel& model_;
  Random* random_;
  bool isNormal_;
  LagFilter predictBack_;  // A^T
  LagFilter whitenBack_;   // W^T
  // The strips of the gaps, and those of the innovations and of the whitened ones that depend on a gap.
  Strips ofGaps_;
  Strips ofInnovations_;
  Strips ofWhitened_;
  // Between calls, these two are 0 outside their strips.
  Matrix<float> innovations_;
  Matrix<float> whitened_;
  Matrix<float> preconditioned_;
  std::vector<Pivot> pivots_;  // with kBand empty ones at each end
};

}  // namespace dtnn
