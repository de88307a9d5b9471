// What a column does by the clock alone: a trend, and a mean profile over each period.
#pragma once

#include "series/interpolation.h"
#include "series/timeline.h"

namespace dtnn {

struct Baselines {
  std::vector<Trend> trends;  // one for each column
  Matrix<float> profiles;     // for each column, the bins of phase of one period after those of another

  // The baseline of each column, at every row.
  [[nodiscard]] Matrix<float> at(const Timeline& timeline) const;
};

// The rows of `Baselines::profiles`. ts/methods/auto/table/estimators/autoregression.ts counts them too.
Index countBins(const std::vector<double>& periods);

// A profile keeps each harmonic only as far as the cycles agree on it, so a period that a column does not follow adds
// next to nothing. Several segments share a level, and have no slope.
Baselines fitBaselines(const Matrix<float>& table, const Timeline& timeline);

// For one segment whose place in time is unknown: the baselines, moved to where they fit its readings best. The profile
// of a period that is longer than the segment cannot be placed, and is left out.
Baselines alignBaselines(Baselines baselines, const Matrix<float>& table, const Timeline& timeline);

}  // namespace dtnn
