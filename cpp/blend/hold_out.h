// Hiding some observations, in the shapes of the real gaps, to see how well they are filled.
#pragma once

#include <array>
#include <vector>

#include "blend/gap_kinds.h"
#include "support/random.h"

namespace dtnn {

// The width, along each axis, of the border that a tile shares with its neighbours. It is at its worst there and
// counts least in the result, so those entries are not scored.
struct Rim {
  Shape before;
  Shape after;
};

struct HoldOut {
  Observed<float> rest;  // without the hidden entries
  GapKinds kinds;        // of the real gaps
  Index largestHole;     // the entries of the largest box that was hidden
  // Inside the rim, for each kind: the number of real gaps, and the hidden entries that stand for them.
  std::array<double, kGapKindCount> innerGaps;
  std::array<std::vector<Index>, kGapKindCount> scored;
};

// Hides a share of the observations as single entries if there are scattered gaps, and as copies of the holes if there
// are holes.
HoldOut holdOut(const Observed<float>& observed, GapKinds kinds, double share, const Rim& rim, Random& random);

}  // namespace dtnn
