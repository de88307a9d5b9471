// What a column does by the clock alone: a trend, and a mean profile over each period.
#pragma once

#include "series/timeline.h"

namespace dtnn {

// The baseline of each column, at every row. A profile keeps each harmonic only as far as the cycles agree on it, so a
// period that a column does not follow adds next to nothing.
Matrix<float> fitBaselines(const Matrix<float>& table, const Timeline& timeline);

}  // namespace dtnn
