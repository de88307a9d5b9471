// Iterated forests, after MissForest (Stekhoven and Buehlmann 2012): each column in turn is estimated from the others.
//
// The gaps start at their Gaussian estimate. That estimate is also a predictor, which gives the trees one oblique
// direction, and it explains a part of each target, which spares them the staircase along a slope.
#pragma once

#include <cstdint>

#include "series/leave_out.h"

namespace dtnn {

// The trees themselves are not kept: they follow from these rows and a seed, and would be a hundred times their size.
struct Forests {
  Gaussian gaussian;
  Matrix<float> examples;   // rows of the table, with NaN in their gaps
  Matrix<float> completed;  // the same rows, filled
};

struct ForestSettings {
  Index trees;  // for each column, in each round of a fill
  std::uint64_t seed;
};

// Keeps about `mostRows` of the rows. The columns should have about unit variance.
Forests fitForests(const Matrix<float>& table, const Variables& variables, Index mostRows, ForestSettings settings);

// A row's estimates depend on no other row of the table.
Matrix<float> fillByForests(const Forests& forests, const Matrix<float>& table, const Variables& variables,
                            ForestSettings settings);

}  // namespace dtnn
