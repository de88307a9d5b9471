// Autoregression across the columns of a series.
#pragma once

#include "series/timeline.h"
#include "support/random.h"

namespace dtnn {

struct AutoregressionSettings {
  Index partners;  // the most other columns that one is regressed on
  Index refits;
};

// Takes off each column's baseline, and fills the rest with its mean under a vector autoregression. The model is
// fitted by stochastic EM: each refit sees the gaps filled with a draw from the last posterior, since filling them with
// the mean would make the series seem smoother than it is. The columns should have about unit variance.
Matrix<float> fillByAutoregression(const Matrix<float>& table, const Timeline& timeline,
                                   AutoregressionSettings settings, Random& random);

}  // namespace dtnn
