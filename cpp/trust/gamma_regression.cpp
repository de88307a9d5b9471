#include "trust/gamma_regression.h"

#include <cmath>

#include "kernels/multiply.h"
#include "kernels/vector.h"
#include "linalg/cholesky.h"

namespace dtnn {

Vector<double> fitGammaRegression(const Matrix<double>& features, const Vector<double>& sizes,
                                  const Vector<double>& weights, const GaussianPrior& prior) {
  constexpr int kSteps = 12;
  constexpr double kMostRatio = 12;  // keeps one wild error from steering the fit
  Matrix<double> weighted = zeros<double>(features.rows(), features.cols());
  double total = 0;
  for (Index n = 0; n < weights.size(); ++n) {
    addScaled(&weighted(0, n), weights(n), &features(0, n), features.rows());
    total += weights(n);
  }
  Matrix<double> information = product(weighted, features.transpose());
  information.diagonal() += prior.ridges;
  factorCholesky(information);

  const auto ratiosAt = [&](const Vector<double>& b) -> Vector<double> {
    return sizes.array() * (-product(features.transpose(), b)).array().exp();
  };
  Vector<double> coefficients = prior.means;
  coefficients(0) = std::log(dot(ratiosAt(prior.means).data(), weights.data(), weights.size()) / total);
  // Fisher scoring, whose matrix does not change under this link.
  for (int step = 0; step < kSteps; ++step) {
    const Vector<double> residuals = ratiosAt(coefficients).array().min(kMostRatio) - 1;
    Vector<double> move = product(weighted, residuals) - prior.ridges.cwiseProduct(coefficients - prior.means);
    solveCholeskyRight(reshaped(move, 1, move.size()), information);
    coefficients += (step < 3 ? 0.5 : 1) * move;
  }
  return coefficients;
}

}  // namespace dtnn
