// The signs of a large error at an entry of a filled block.
#pragma once

#include <functional>

#include "estimators/observed.h"

namespace dtnn {

// Each but the first is a logarithm.
enum Sign {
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
  kDoubt,            // what an estimator expects of itself there,
  kResidual,         // at the observations nearby,
  kWideResidual,     // and further around
  kTrivialVariance,  // what the trivial fill expects of itself
  kSignCount
};

// Calls use(sign, its value at each entry). `doubt` may be empty; `spread` is the typical distance between two values.
void forEachSign(const Matrix<float>& estimate, const Observed<float>& observed, const Matrix<float>& doubt,
                 float spread, const std::function<void(Sign, const float*)>& use);

}  // namespace dtnn
