// How much a series moves around an entry, from its readings alone. Errors are larger where it moves more.
#pragma once

#include "series/timeline.h"

namespace dtnn {

// Near the entry, more widely around it, in its row, and at its phase of the cycle.
constexpr Index kRoughnessCount = 4;

// The mean size of a column's steps, each over the root of its length in rows.
double meanStep(const float* column, const std::vector<Index>& starts);

// For each position in the table, the logs of those four mean steps, in units of its column's `typical` one. The
// positions rise. `cycle` is a whole period, or 1.
Matrix<float> roughnessAt(const Matrix<float>& table, const Timeline& timeline, const Vector<float>& typical,
                          Index cycle, const std::vector<Index>& positions);

}  // namespace dtnn
