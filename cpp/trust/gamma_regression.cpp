#include "trust/gamma_regression.h"

#include <cmath>

#include "kernels/multiply.h"
#include "kernels/vector.h"
#include "linalg/cholesky.h"

namespace dtnn {

Vector<double> fitGammaRegression(const Matrix<double>& features, const Vector<double>& sizes,
                                  const Vector<double>& weights, const GaussianPrior& prior) {
  constexpr int kSteps = 12;
  constexpr double kMostRatio = 12;   // keeps one wild error from steering the fit
  constexpr double kSettled = 0.005;  // a step that changes the sizes by less than this share is the last
  Matrix<double> weighted = zeros<double>(features.rows(), features.cols());
  double total = 0;
  for (Index n = 0; n < weights.size(); ++n) {
    addScaled(&weighted(0, n), weights(n), &features(0, n), features.rows());
    total += weights(n);
  }
  Matrix<double> information = product(weighted, features.transpose());
  information.diagonal() += prior.ridges;
  factorCholesky(information);

  Vector<double> coefficients = prior.means;
  const Index count = coefficients.size();
  const auto ratioAt = [&](Index n) { return sizes(n) * std::exp(-dot(&features(0, n), coefficients.data(), count)); };
  double ratios = 0;
  for (Index n = 0; n < weights.size(); ++n) ratios += weights(n) * ratioAt(n);
  coefficients(0) = std::log(ratios / total);
  // Fisher scoring, whose matrix does not change under this link.
  for (int step = 0; step < kSteps; ++step) {
    Vector<double> slope = prior.ridges.cwiseProduct(prior.means - coefficients);
    for (Index n = 0; n < weights.size(); ++n)
      addScaled(slope.data(), std::min(ratioAt(n), kMostRatio) - 1, &weighted(0, n), count);
    Vector<double> move = slope;
    solveCholeskyRight(reshaped(move, 1, count), information);
    addScaled(coefficients.data(), step < 3 ? 0.5 : 1.0, move.data(), count);
    if (dot(move.data(), slope.data(), count) < kSettled * kSettled * total) break;
  }
  return coefficients;
}

}  // namespace dtnn
