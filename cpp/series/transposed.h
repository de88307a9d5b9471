// Estimates for a table of few rows and many columns, which has more to learn from if it is turned on its side.
#pragma once

#include "support/matrix.h"
#include "support/random.h"

namespace dtnn {

// Each column is a sample of a Gaussian over the rows, about a level of its own.
Matrix<float> fillAcrossRows(const Matrix<float>& table);

// Each row is a series along the columns, as a spectrum is. `scales` has the mean and the spread by which each column
// was standardised, since only in their own units do the columns follow one another.
Matrix<float> fillAlongRows(const Matrix<float>& table, const Matrix<double>& scales, Random& random);

}  // namespace dtnn
