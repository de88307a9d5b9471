// The trivial fill: straight lines along every axis, each trusted by how little the data changes that way.
#pragma once

#include "gaps/lattice.h"

namespace dtnn {

// Writes the fill of each gap, and the squared error to expect of it, which grows with the distance from the readings.
// `estimate` must start with the readings, and `variance` at 0. A block with no reading is left as it is.
void fillLinearly(const Block& block, float* estimate, float* variance);

}  // namespace dtnn
