#pragma once

#include "estimators/observed.h"

namespace dtnn {

// 1 for each entry of a slice, along any axis, that has no observation, else 0. Has no entries if there is no such
// slice.
Matrix<float> emptySlices(const Observed<float>& observed);

}  // namespace dtnn
