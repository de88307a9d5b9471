#pragma once

#include <array>

#include "support/matrix.h"

namespace dtnn {

// Blurs a tensor in place, along each axis by a two-sided exponential of this standard deviation. It is a recursion,
// so the time does not depend on the width. Entries beyond the borders count as 0.
void blurExponentially(float* x, Shape shape, std::array<float, 3> widths);

}  // namespace dtnn
