// The order of a column's readings, and where they pile up.
#pragma once

#include <vector>

#include "support/matrix.h"

namespace dtnn {

// Equal readings, which have the ranks from `first` up to `end`.
struct Tie {
  float value;
  Index first;
  Index end;
};

struct Ranks {
  std::vector<Index> rows;  // that have a reading, from the least to the greatest
  std::vector<Tie> ties;    // rising, and also those of one reading

  // From a column with NaN in its gaps.
  Ranks(const float* column, Index count);

  // Whether a value is too common to be taken for one point of a continuum: dry hours, a class, a rating, a limit.
  [[nodiscard]] bool isPile(const Tie& tie) const;
  [[nodiscard]] bool hasPiles() const;
};

}  // namespace dtnn
