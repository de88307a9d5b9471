// Estimates of a row's gaps from the rest of that row. The order of the rows plays no part.
#pragma once

#include "support/matrix.h"

namespace dtnn {

// A Gaussian over the columns.
struct Gaussian {
  Vector<double> mean;
  Matrix<double> precision;

  // Fills the gaps with their conditional mean, and adds their conditional covariance to `covariance`, if given.
  // `rows` has a row of the table in each column.
  void condition(Matrix<double>& rows, Matrix<double>* covariance) const;
};

// By EM, on a sample of the rows. The columns should have about unit variance.
Gaussian fitGaussian(const Matrix<float>& table);

// The conditional mean of each row's gaps.
Matrix<float> fillByConditioning(const Matrix<float>& table, const Gaussian& model);

// The mean of the rows that are nearest in the columns most related to the gap's. It follows clusters and curves, which
// a Gaussian cannot.
Matrix<float> fillFromNearestRows(const Matrix<float>& table);

}  // namespace dtnn
