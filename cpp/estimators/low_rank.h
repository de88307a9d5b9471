#pragma once

#include "estimators/observed.h"
#include "support/random.h"

namespace dtnn {

// Low-rank completion of the matrix of tubes, by whitening with no term for the plane. It serves data in which
// neighbours are unrelated. A slice without observations gets `fallback`.
Matrix<float> completeLowRank(const Observed<float>& observed, Index components, float fallback, Random& random);

}  // namespace dtnn
