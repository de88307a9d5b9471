#pragma once

#include "surfaces/spline.h"

namespace dtnn {

// Harmonic filling that has learned two things from the observations: the plane's tilt, which it continues to open
// borders, and the direction in which the rest changes least, along which it reaches further.
void fillAlongGrain(Eigen::Map<Matrix<float>> plane, Eigen::Map<const Matrix<float>> gaps, Stopping stopping,
                    float fallback);

}  // namespace dtnn
