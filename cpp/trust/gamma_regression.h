// The one regression of the size of errors, for grids and tables.
#pragma once

#include "support/matrix.h"

namespace dtnn {

struct GaussianPrior {
  Vector<double> means;
  Vector<double> ridges;  // the number of samples that each mean counts for
};

// The coefficients b for which `sizes` are about exp(b . features): a gamma regression with a log link. `features` has
// a column for each sample, and its first row is all ones. Sizes are above 0, and each counts for its weight.
Vector<double> fitGammaRegression(const Matrix<double>& features, const Vector<double>& sizes,
                                  const Vector<double>& weights, const GaussianPrior& prior);

}  // namespace dtnn
