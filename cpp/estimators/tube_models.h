// Whole runs of the estimators that model the tubes of a tile. Each goes on from the one before it.
#pragma once

#include "estimators/whitened.h"
#include "support/random.h"

namespace dtnn {

struct WhiteningEffort {
  Index components;
  Index rounds;
  Index steps;   // of each round
  double slack;  // scales the tolerances
};

// Whitens a smooth start, with more freedom in each round, until that settles. Returns the rounds that it took.
Index whitenFromStart(Matrix<float>& estimate, const Observed<float>& observed, Whitening& whitening,
                      const WhiteningEffort& effort);

// Goes on with a term of the second order.
void whitenCurved(Matrix<float>& estimate, const Observed<float>& observed, Whitening& whitening,
                  const WhiteningEffort& effort);

// A short run of DTNN on a small model: from a good start, more iterations or atoms add little.
Matrix<float> refineByDtnn(Matrix<float> start, const Observed<float>& observed, Index atoms, Index iterations,
                           Random& random);

}  // namespace dtnn
