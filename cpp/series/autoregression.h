// Autoregression across the columns of a series. The columns should have about unit variance.
#pragma once

#include "kernels/lag_filter.h"
#include "series/baseline.h"
#include "support/random.h"

namespace dtnn {

// The longest period, in rows, that is regressed on.
constexpr Index kLongestLag = 2100;

struct AutoregressionSettings {
  Index partners;  // the most other columns that one is regressed on
  Index refits;
};

// A vector autoregression of what the baselines leave.
struct Autoregression {
  Baselines baselines;
  LagFilter predict;        // from the table to its innovations
  LagFilter whiten;         // from those to ones that are independent across columns; it has no lags
  Vector<float> variances;  // of each column's whitened innovations
  Vector<float> reaches;    // the furthest that each column was seen from its baseline
};

// By stochastic EM: each refit sees the gaps filled with a draw from the last posterior, since filling them with the
// mean would make the series seem smoother than it is.
Autoregression fitAutoregression(const Matrix<float>& table, const Timeline& timeline, AutoregressionSettings settings,
                                 Random& random);

// The posterior mean of the gaps of one segment, or with `draw` a sample. It `isPlaced` if its times are on the clock
// of the fit.
Matrix<float> fillByAutoregression(const Matrix<float>& table, const Timeline& timeline, const Autoregression& model,
                                   bool isPlaced, Random* draw = nullptr);

}  // namespace dtnn
