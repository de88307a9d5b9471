#include "trust/error_model.h"

#include "trust/gamma_regression.h"

namespace dtnn {
namespace {

// The error goes as the roughness around it and grows into a hole; or as an estimator's own variance, where there is
// one.
Vector<double> priorFor(const Matrix<double>& features, bool lostSlices) {
  Vector<double> prior = zeros<double>(kFeatureCount);
  if (features.row(kVariance).maxCoeff() > features.row(kVariance).minCoeff()) {
    prior(kVariance) = 0.5;
  } else {
    const bool isStack = features.row(kWideDepthRoughness).any();
    prior(kWidePlaneRoughness) = isStack ? 0.4 : 0.8;
    prior(kWideDepthRoughness) = isStack ? 0.4 : 0;
    prior(kPlaneDistance) = 0.4;
  }
  // The trivial fill knows how fast the data changes with the distance, along every axis and past an open end.
  const double trivialShare = lostSlices ? 1 : 0.4;
  if (features.row(kTrivialVariance).any()) {
    prior *= 1 - trivialShare;
    prior(kTrivialVariance) = trivialShare / 2;
  }
  // Between lost slices, a hidden one is further from the known ones than any real gap is. No fit can see that.
  if (lostSlices) prior(kDepthDistance) = 0.9;
  return prior;
}

}  // namespace

Vector<double> fitErrorSizes(const Matrix<double>& features, const Vector<double>& errors, double priorWeight,
                             bool lostSlices) {
  Vector<double> ridge = Vector<double>::Constant(kFeatureCount, priorWeight * static_cast<double>(errors.size()));
  ridge(kOne) = 0;
  const Vector<double> sizes = errors.cwiseAbs().array() + 1e-3 * errors.cwiseAbs().mean() + 1e-12;
  return fitGammaRegression(features, sizes, Vector<double>::Ones(errors.size()),
                            {priorFor(features, lostSlices), ridge});
}

}  // namespace dtnn
