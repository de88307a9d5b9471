#pragma once

#include <vector>

#include "support/matrix.h"

namespace dtnn {

// How far apart a block's entries are: one step along each axis, but for one that is time at uneven moments.
struct Spacing {
  int axis = -1;             // that one, if there is any
  std::vector<float> times;  // of each of its indices, rising, in mean steps

  [[nodiscard]] float between(int along, Index from, Index to) const {
    return along == axis ? times[to] - times[from] : static_cast<float>(to - from);
  }
};

}  // namespace dtnn
