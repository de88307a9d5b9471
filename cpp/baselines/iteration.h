// What the compared methods have in common: their input, and the loop that runs them.
#pragma once

#include "support/matrix.h"

namespace dtnn {

struct Observations {
  Shape shape;
  Matrix<double> values;  // pixels x depth, with NaN in the gaps

  // The observations, with their mean in the gaps.
  [[nodiscard]] Matrix<double> filledWithMean() const;

  // Writes the observed entries over those of the estimate.
  void impose(Matrix<double>& estimate) const;
};

class IterativeMethod {
 public:
  IterativeMethod() = default;
  IterativeMethod(const IterativeMethod&) = delete;
  IterativeMethod& operator=(const IterativeMethod&) = delete;
  virtual ~IterativeMethod() = default;

  // One iteration. Returns the relative change that it made.
  virtual double step() = 0;

  // pixels x depth, equal to the observations where there are any.
  [[nodiscard]] virtual const Matrix<double>& estimate() const = 0;
};

struct StopRule {
  Index maxIterations;
  double tolerance;
};

struct Outcome {
  Index iterations;
  bool converged;
};

// Told after each iteration what share of the work seems done. The share never falls.
using Observer = void (*)(double fraction, const Matrix<double>& estimate);

Outcome iterate(IterativeMethod& method, StopRule stopping, Observer observer = nullptr);

// |next - previous| / |next|, in the Frobenius norm; 0 if they are equal.
double relativeChange(const Matrix<double>& previous, const Matrix<double>& next);

}  // namespace dtnn
