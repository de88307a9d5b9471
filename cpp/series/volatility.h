// How large the innovations of an autoregression are, from column to column and from time to time.
#pragma once

#include "series/timeline.h"

namespace dtnn {

// One over the variance of each innovation. That is a product of factors: for its column, for
// the length of its step in time, and for the energy of the innovations around it. Only those where
// `known` is 1 count.
Matrix<float> precisionsOf(Matrix<float> innovations, const Matrix<float>& known, const Timeline& timeline);

}  // namespace dtnn
