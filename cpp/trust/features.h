// The features of a large error at an entry of a filled block.
#pragma once

#include <functional>

#include "estimators/observed.h"

namespace dtnn {

// Each but the first is a logarithm.
enum Feature {
  kOne,
  kPlaneRoughness,      // of the observations nearby: their second differences in the plane,
  kWidePlaneRoughness,  // the same further around,
  kDepthRoughness,      // and the same two along the depth
  kWideDepthRoughness,
  kPlaneSlope,  // of the estimate
  kDepthSlope,
  kPlaneCurvature,
  kLevel,          // of the estimate, since counts vary more where they are large
  kPlaneDistance,  // to observations
  kDepthDistance,
  kVariance,         // what an estimator expects of itself there,
  kResidual,         // at the observations nearby,
  kWideResidual,     // and further around
  kTrivialVariance,  // what the trivial fill expects of itself
  kFeatureCount
};

// Calls use(feature, its value at each entry). `variance` may be empty; `spread` is the typical distance between two
// values.
void forEachFeature(const Matrix<float>& estimate, const Observed<float>& observed, const Matrix<float>& variance,
                    float spread, const std::function<void(Feature, const float*)>& use);

}  // namespace dtnn
