#pragma once

#include <array>

#include "blend/estimates.h"

namespace dtnn {

// The squared error, summed over a sample's gaps, to expect of the draft with each axis as the tube.
// All three are scored on the same hidden entries, so that little of their difference is chance.
std::array<double, 3> compareTubeAxes(const Observed<float>& sample, const Recipe& recipe, Random& random);

}  // namespace dtnn
