// Hiding readings under copies of a block's own holes, to see how well such holes are filled.
#pragma once

#include <vector>

#include "gaps/lattice.h"
#include "support/random.h"

namespace dtnn {

struct Copying {
  PerAxis<bool> tied;         // a hole takes whole lines along these axes
  PerAxis<bool> joined;       // it goes on along these; along the others holes meet only by chance, and so will copies
  PerAxis<bool> isFirst;      // whether the block starts where the data does,
  PerAxis<bool> isLast;       // and whether it ends so; its other borders were cut
  PerAxis<Index> scoredFrom;  // the box that is scored, which leaves out a rim along those cuts
  PerAxis<Index> scoredSize;
  bool skipsLasting;  // whether pixels that no slice shows, such as the land in a map of the sea, are no guide
  Index count;        // about the readings to hide
  Index largest;      // the most entries of one copy
};

struct Hidden {
  std::vector<Index> positions;
  std::vector<Index> scored;   // those that do not lack their neighbours for lying at a cut
  Index inOppositeCorner = 0;  // how many of the positions were mirrored along several axes, as a corner's must be
};

Hidden hideUnderCopies(const Block& block, const Copying& copying, Random& random);

}  // namespace dtnn
