// Regression of one column on lagged columns, with no ridge to choose.
#pragma once

#include <optional>
#include <vector>

#include "kernels/lag_filter.h"

namespace dtnn {

// A column at a lag, or its difference from the same column at another lag.
struct Term {
  Index column;
  Index lag;
  std::optional<Index> lessLag;
};

class Regression {
 public:
  // The first `certain` regressors are not shrunk.
  Regression(Term target, std::vector<Term> regressors, Index certain);

  // Takes in the rows of `table` from `first` to `end`, each multiplied by its entry of `scales`, which is 0 for rows
  // to leave out. What earlier calls took in fades, so that the fit averages over the last few versions of the table.
  void observe(const Matrix<float>& table, const float* scales, Index first, Index end);

  // The taps that give the residual. Each coefficient has a Gaussian prior of its own, whose width maximises the
  // evidence (automatic relevance determination), so regressors that explain nothing drop out.
  [[nodiscard]] std::vector<Tap> residualTaps() const;

 private:
  [[nodiscard]] Vector<double> coefficients() const;

  std::vector<Term> terms_;  // the regressors, then the target
  Index certain_;
  Matrix<double> moments_;  // their Gram matrix
  double count_ = 0;        // of the rows in it
  Index versions_ = 0;      // of the table that were taken in
};

}  // namespace dtnn
