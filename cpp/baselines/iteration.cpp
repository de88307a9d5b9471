#include "baselines/iteration.h"

#include <algorithm>
#include <cmath>

#include "kernels/vector.h"
#include "support/fail.h"

namespace dtnn {

Matrix<double> Observations::filledWithMean() const {
  double sum = 0;
  double count = 0;
  for (Index i = 0; i < values.size(); ++i) {
    const bool observed = !std::isnan(values(i));
    sum += observed ? values(i) : 0;
    count += observed ? 1 : 0;
  }
  Matrix<double> filled = Matrix<double>::Constant(values.rows(), values.cols(), sum / std::max(count, 1.0));
  impose(filled);
  return filled;
}

void Observations::impose(Matrix<double>& estimate) const {
  simd::forEach<double>(values.size(), [given = values.data(), x = estimate.data()](auto at) {
    const auto value = at(given);
    at(x, value == value ? value : at(x));  // NOLINT(misc-redundant-expression): false for NaN
  });
}

Outcome iterate(IterativeMethod& method, StopRule stopping, Observer observer) {
  Outcome outcome{0, false};
  double largest = 0;
  double fraction = 0;
  while (!outcome.converged && outcome.iterations < stopping.maxIterations) {
    const double change = method.step();
    if (std::isnan(change)) fail(Failure::kNumerical, "The computation overflowed.");
    ++outcome.iterations;
    outcome.converged = change < stopping.tolerance;
    if (observer == nullptr) continue;

    // The run ends at the cap or at the tolerance. Changes fall fast at first and slowly later, hence the square.
    largest = std::max(largest, change);
    const double fallen = change > stopping.tolerance && stopping.tolerance > 0
                              ? std::log(largest / change) / std::log(largest / stopping.tolerance)
                              : 0;
    const double spent = static_cast<double>(outcome.iterations) / static_cast<double>(stopping.maxIterations);
    fraction = outcome.converged ? 1 : std::max({fraction, spent, fallen * fallen});
    observer(fraction, method.estimate());
  }
  return outcome;
}

double relativeChange(const Matrix<double>& previous, const Matrix<double>& next) {
  const double moved = simd::sum<double>(next.size(), [from = previous.data(), to = next.data()](auto at) {
    const auto step = at(to) - at(from);
    return step * step;
  });
  return moved == 0 ? 0 : std::sqrt(moved / std::max(squaredNorm(next), moved));
}

}  // namespace dtnn
