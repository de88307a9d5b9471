// Finding the cycles of a series.
#pragma once

#include "series/timeline.h"

namespace dtnn {

// The periods after which the columns repeat themselves, rising, in the unit of `times`: at most three, each seen at
// least twice over. A period is whole unless the data shows that it is not.
std::vector<double> findPeriods(const Matrix<float>& table, const Vector<double>& times);

}  // namespace dtnn
