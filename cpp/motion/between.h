#pragma once

#include "motion/clip.h"
#include "motion/flow.h"

namespace dtnn {

// Two frames that are whole, and the flow from each to the other.
struct Span {
  Index first;
  Index last;
  const Flow& forward;
  const Flow& backward;
};

// Fills the gaps of a frame that lies between the two, by moving both to its moment.
void fillBetween(const Clip& clip, const Span& span, Index frame);

}  // namespace dtnn
