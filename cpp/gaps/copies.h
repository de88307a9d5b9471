// Hiding readings under copies of a block's own holes, to see how well such holes are filled.
#pragma once

#include <vector>

#include "gaps/lattice.h"
#include "support/random.h"

namespace dtnn {

struct Copying {
  PerAxis<bool> tied;     // a hole takes whole lines along these axes
  PerAxis<bool> joined;   // it goes on along these; along the others holes meet only by chance, and so will copies
  PerAxis<bool> isFirst;  // whether the block starts where the data does,
  PerAxis<bool> isLast;   // and whether it ends so; its other borders were cut
  bool skipsLasting;      // whether pixels that no slice shows, such as the land in a map of the sea, are no guide
  Index count;            // about the readings to hide
  Index largest;          // the most entries of one copy
};

struct Hidden {
  std::vector<Index> positions;
  std::vector<Index> scored;  // those that do not lack their neighbours for lying at a cut
};

Hidden hideUnderCopies(const Block& block, const Copying& copying, Random& random);

}  // namespace dtnn
