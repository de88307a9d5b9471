// The last line of defence: finding the connected gaps whose fill cannot be right.
#pragma once

#include <vector>

#include "gaps/lattice.h"

namespace dtnn {

// What a fill is held against. All are in scaled units.
struct Reference {
  const float* trivial;   // the trivial fill,
  const float* variance;  // and the squared error that it expects of itself
  float lowest;           // a fill outside these is far from every reading
  float highest;
};

// The positions of the gaps to doubt. A fill may rightly be far from the trivial one, as where motion uncovers a
// hidden thing or a trend goes on; it then joins the readings smoothly. So a connected gap is doubted if it is far from
// the trivial fill, and also jumps at its rim, or is flat where that varies, or leaves the range.
std::vector<Index> findImplausible(const Block& filled, const Reference& reference);

}  // namespace dtnn
