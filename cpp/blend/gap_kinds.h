#pragma once

#include <cstdint>

#include "estimators/observed.h"

namespace dtnn {

// A gap is either scattered, or part of a hole: a run along some axis that is too long to be chance. The two are
// filled from different evidence, so each has its own weights and its own error.
enum GapKind : std::uint8_t { kScattered, kHole, kGapKindCount, kNoGap = kGapKindCount };

using GapKinds = Vector<std::uint8_t>;

GapKinds classifyGaps(const Observed<float>& observed);

}  // namespace dtnn
