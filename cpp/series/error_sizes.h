// The size of a table's errors, from those at hidden readings.
#pragma once

#include <vector>

#include "trust/gamma_regression.h"

namespace dtnn {

struct ErrorSamples {
  Matrix<double> features;  // a column for each sample; the first row is all ones
  Vector<double> errors;    // not below 0
  Vector<double> weights;   // the share of an independent reading that each is
  std::vector<Index> variables;
  std::vector<Index> situations;
};

// The log of an error's size is offsets(situation, variable) + slopes . features.
struct ErrorSizes {
  Vector<double> slopes;
  Matrix<double> offsets;
};

// The slopes are shared. An offset is a term for the variable, one for the situation and one for the two, each of which
// stays near 0 until enough independent readings say otherwise.
ErrorSizes fitErrorSizes(const ErrorSamples& samples, const GaussianPrior& prior, Index situations, Index variables);

// For each class of samples, the sums of the products of the estimators' errors, which are a column of `misses`.
Matrix<double> sumProducts(const Matrix<float>& misses, const std::vector<Index>& classes, Index count);

}  // namespace dtnn
