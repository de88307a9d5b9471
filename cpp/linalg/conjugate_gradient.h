#pragma once

#include "support/matrix.h"

namespace dtnn {

// The energy x^T A x, for a symmetric positive semidefinite A.
class Quadratic {
 public:
  virtual ~Quadratic() = default;

  // out = A in
  virtual void apply(Matrix<float>& out, const Matrix<float>& in) = 0;

  // Half the gradient. An energy with a linear term, x^T A x - 2 b^T x, takes b off it.
  virtual void slope(Matrix<float>& out, const Matrix<float>& x) { apply(out, x); }

  // A cheap stand-in for the inverse of A over the gaps. Like the gradient, the result is 0 outside them.
  virtual const Matrix<float>& precondition(const Matrix<float>& gradient) { return gradient; }
};

struct Stopping {
  Index steps;
  double reduction;  // of the gradient's norm
};

// Preconditioned conjugate gradients on the entries of x where `gaps` is 1. Returns the fall in energy.
double minimizeOverGaps(Matrix<float>& x, const Matrix<float>& gaps, Quadratic& energy, Stopping stopping);

}  // namespace dtnn
