#pragma once

#include "estimators/observed.h"
#include "linalg/conjugate_gradient.h"

namespace dtnn {

// Smooths along edges and along motion, not across them. Each round looks at the estimate so far, favours at every
// entry those of nine directions in which it changes least, and minimises the curvature on that graph.
void steer(Matrix<float>& estimate, const Observed<float>& observed, Index rounds, Stopping stopping);

}  // namespace dtnn
