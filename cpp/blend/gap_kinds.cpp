#include "blend/gap_kinds.h"

#include <algorithm>
#include <cmath>

#include "kernels/vector.h"
#include "support/lines.h"

namespace dtnn {

GapKinds classifyGaps(const Observed<float>& observed) {
  const Shape shape = observed.shape;
  const double missing = squaredNorm(observed.gaps) / static_cast<double>(shape.size());
  GapKinds kinds(shape.size());
  for (Index i = 0; i < kinds.size(); ++i) kinds(i) = observed.gaps(i) != 0 ? kScattered : kNoGap;

  // A run this long starts by chance at one entry in 10000. A whole line counts sooner, as lines can be short.
  const double rarity = std::log(std::clamp(missing, 0.05, 0.999));
  const auto longRun = static_cast<Index>(std::ceil(std::log(1e-4) / rarity));
  const auto longLine = static_cast<Index>(std::ceil(std::log(1e-2) / rarity));
  for (int axis = 0; axis < 3; ++axis) {
    forEachLine(shape, observed.channels, axis, [&](Line line) {
      const Index least = std::max(longLine, std::min(longRun, line.length));
      // Any run of that length covers one of the positions that are looked at.
      for (Index i = least - 1; i < line.length; i += least) {
        if (kinds(line[i]) == kNoGap) continue;
        Index first = i;
        while (first > 0 && kinds(line[first - 1]) != kNoGap) --first;
        while (i < line.length && kinds(line[i]) != kNoGap) ++i;
        if (i - first < least) continue;
        for (; first < i; ++first) kinds(line[first]) = kHole;
      }
    });
  }
  return kinds;
}

}  // namespace dtnn
