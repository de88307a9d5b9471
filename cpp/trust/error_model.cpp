#include "trust/error_model.h"

#include <cmath>

#include "kernels/multiply.h"
#include "linalg/cholesky.h"

namespace dtnn {
namespace {

// The error goes as the roughness around it and grows into a hole; or as an estimator's own doubt, where there is one.
Vector<double> priorFor(const Matrix<double>& signs, bool lostSlices) {
  Vector<double> prior = Vector<double>::Zero(kSignCount);
  // Between lost slices, a hidden one is further from the known ones than any real gap is. No fit can see that.
  if (lostSlices) prior(kDepthDistance) = 0.6;
  if (signs.row(kDoubt).maxCoeff() > signs.row(kDoubt).minCoeff()) {
    prior(kDoubt) = 0.5;
    return prior;
  }
  const bool isStack = signs.row(kWideDepthRoughness).any();
  prior(kWidePlaneRoughness) = isStack ? 0.4 : 0.8;
  prior(kWideDepthRoughness) = isStack ? 0.4 : 0;
  prior(kPlaneDistance) = 0.4;
  return prior;
}

}  // namespace

Vector<double> fitErrorSizes(const Matrix<double>& signs, const Vector<double>& errors, double priorWeight,
                             bool lostSlices) {
  constexpr int kSteps = 12;
  constexpr double kMostRatio = 12;  // keeps one wild error from steering the fit
  const Vector<double> prior = priorFor(signs, lostSlices);
  Vector<double> ridge = Vector<double>::Constant(kSignCount, priorWeight * static_cast<double>(errors.size()));
  ridge(kOne) = 0;
  Matrix<double> information = gram(signs.transpose());
  information.diagonal() += ridge;
  factorCholesky(information);

  const Vector<double> sizes = errors.cwiseAbs().array() + 1e-3 * errors.cwiseAbs().mean() + 1e-12;
  const auto ratiosAt = [&](const Vector<double>& b) -> Vector<double> {
    return sizes.array() * (-product(signs.transpose(), b)).array().exp();
  };
  Vector<double> coefficients = prior;
  coefficients(kOne) = std::log(ratiosAt(prior).mean());
  // Fisher scoring, whose matrix does not change under this link.
  for (int step = 0; step < kSteps; ++step) {
    const Vector<double> residuals = ratiosAt(coefficients).array().min(kMostRatio) - 1;
    Vector<double> move = product(signs, residuals) - ridge.cwiseProduct(coefficients - prior);
    solveCholeskyRight(reshaped(move, 1, kSignCount), information);
    coefficients += (step < 3 ? 0.5 : 1) * move;
  }
  return coefficients;
}

}  // namespace dtnn
