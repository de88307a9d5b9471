#pragma once

#include <vector>

#include "motion/flow.h"

namespace dtnn {

// Lowers the sum of the patches' own quadratic fits and the total variation of the moves, at the nodes where `active`
// is above 0. That has the shape of the lattice.
void smoothMoves(std::vector<Motion>& nodes, const std::vector<Fit>& fits, const Matrix<float>& active,
                 float smoothness);

}  // namespace dtnn
