#include "blend/hold_out.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <tuple>

#include "kernels/vector.h"

namespace dtnn {
namespace {

using Point = std::array<Index, 3>;

struct Box {
  Point from;
  Point to;  // exclusive

  [[nodiscard]] Index size() const { return (to[0] - from[0]) * (to[1] - from[1]) * (to[2] - from[2]); }
};

// Whether holds(index) is true throughout a box; it stops at the first entry where it is not.
template <typename Holds>
bool throughout(const Box& box, Shape shape, Holds holds) {
  for (Index k = box.from[2]; k < box.to[2]; ++k) {
    for (Index j = box.from[1]; j < box.to[1]; ++j) {
      for (Index i = box.from[0]; i < box.to[0]; ++i) {
        if (!holds(i + shape.rows * (j + shape.cols * k))) return false;
      }
    }
  }
  return true;
}

// A box of gaps around an entry. It grows along one axis at a time, the one that makes it largest.
Box growBox(const Observed<float>& observed, Index entry) {
  const Shape shape = observed.shape;
  const Point lengths{shape.rows, shape.cols, shape.depth};
  const Point at{entry % shape.rows, entry / shape.rows % shape.cols, entry / shape.pixels()};
  const auto stretched = [&](Box box, int axis) {
    const auto isGap = [&](Index position) {
      Box face = box;
      face.from[axis] = position;
      face.to[axis] = position + 1;
      return position >= 0 && position < lengths[axis] &&
             throughout(face, shape, [&](Index i) { return observed.gaps(i) != 0; });
    };
    while (isGap(box.from[axis] - 1)) --box.from[axis];
    while (isGap(box.to[axis])) ++box.to[axis];
    return box;
  };
  Box box{at, {at[0] + 1, at[1] + 1, at[2] + 1}};
  for (int round = 0; round < 3; ++round) {
    Box best = box;
    Index most = 1;
    for (int axis = 0; axis < 3; ++axis) {
      const Box longer = stretched(box, axis);
      const Index length = longer.to[axis] - longer.from[axis];
      if (box.to[axis] - box.from[axis] == 1 && length > most) std::tie(best, most) = std::pair(longer, length);
    }
    box = best;
  }
  return box;
}

// Halves a box until it takes at most a quarter of the tile, so that hiding it leaves enough to go on.
Box shrunkToFit(Box box, Shape shape) {
  const auto length = [&](int axis) { return box.to[axis] - box.from[axis]; };
  while (box.size() > (shape.size() + 3) / 4) {
    const int axis = length(0) >= length(1) && length(0) > 1 ? 0 : length(1) > 1 ? 1 : 2;
    box.to[axis] -= length(axis) / 2;
  }
  return box;
}

Index below(Index count, Random& random) { return static_cast<Index>(random.uniform() * static_cast<double>(count)); }

Box moveAtRandom(Box box, Shape shape, Random& random) {
  const Point lengths{shape.rows, shape.cols, shape.depth};
  for (int axis = 0; axis < 3; ++axis) {
    const Index length = box.to[axis] - box.from[axis];
    box.from[axis] = below(lengths[axis] - length + 1, random);
    box.to[axis] = box.from[axis] + length;
  }
  return box;
}

// A real hole is as large as its box, which takes in the gaps that it touches. A copy that touched other gaps would be
// harder than that, so of a few places it takes the one with the most observations in and around it.
Box placeCopy(const Box& hole, const Observed<float>& observed, const GapKinds& hidden, Random& random) {
  constexpr int kPlaces = 2;
  const Point lengths{observed.shape.rows, observed.shape.cols, observed.shape.depth};
  Box best = hole;
  double mostClear = -1;
  for (int place = 0; place < kPlaces; ++place) {
    const Box copy = moveAtRandom(hole, observed.shape, random);
    Box around = copy;
    for (int axis = 0; axis < 3; ++axis) {
      around.from[axis] = std::max<Index>(copy.from[axis] - 1, 0);
      around.to[axis] = std::min(copy.to[axis] + 1, lengths[axis]);
    }
    Index known = 0;
    throughout(around, observed.shape, [&](Index i) {
      known += observed.gaps(i) == 0 && hidden(i) == kNoGap ? 1 : 0;
      return true;
    });
    const double clear = static_cast<double>(known) / static_cast<double>(around.size());
    if (clear > mostClear) std::tie(best, mostClear) = std::pair(copy, clear);
  }
  return best;
}

// A hole is picked in proportion to its size, so each pick fills an equal part of the quota: with many copies of a
// small hole, or with one of a large hole, which then uses up the parts that follow too.
// Returns the size of the largest.
Index hideHoles(GapKinds& hidden, const Observed<float>& observed, const std::vector<Index>& holes, double quota,
                Random& random) {
  constexpr int kPicks = 16;
  constexpr int kMostCopies = 32;
  double count = 0;
  Index largest = 0;
  for (int pick = 1; pick <= kPicks; ++pick) {
    const auto wanting = [&] { return count < quota * pick / kPicks; };
    if (!wanting()) continue;
    const Box hole =
        shrunkToFit(growBox(observed, holes[below(static_cast<Index>(holes.size()), random)]), observed.shape);
    largest = std::max(largest, hole.size());
    for (int copy = 0; copy < kMostCopies && wanting(); ++copy) {
      throughout(placeCopy(hole, observed, hidden, random), observed.shape, [&](Index i) {
        if (observed.gaps(i) == 0 && std::exchange(hidden(i), kHole) == kNoGap) ++count;
        return true;
      });
    }
  }
  return largest;
}

}  // namespace

HoldOut holdOut(const Observed<float>& observed, GapKinds kinds, double share, const Rim& rim, Random& random) {
  const Shape shape = observed.shape;
  HoldOut result{observed, std::move(kinds), 0, {}, {}};
  const auto missing = static_cast<Index>(squaredNorm(observed.gaps));
  std::vector<Index> holes;
  for (Index i = 0; i < shape.size(); ++i) {
    if (result.kinds(i) == kHole) holes.push_back(i);
  }

  // A kind that is a trifle of the gaps is not worth observations.
  const auto matters = [&](Index count) { return count > missing / 50; };
  const auto holeCount = static_cast<Index>(holes.size());
  GapKinds hidden = GapKinds::Constant(shape.size(), kNoGap);
  if (matters(holeCount)) {
    result.largestHole =
        hideHoles(hidden, observed, holes, share * static_cast<double>(shape.size() - missing), random);
  }
  const auto draws =
      matters(missing - holeCount) ? static_cast<Index>(std::ceil(share * static_cast<double>(shape.size()))) : 0;
  for (Index draw = 0; draw < draws; ++draw) {
    const Index i = below(shape.size(), random);
    if (observed.gaps(i) == 0 && hidden(i) == kNoGap) hidden(i) = kScattered;
  }

  for (Index i = 0; i < shape.size(); ++i) {
    if (hidden(i) == kNoGap) continue;
    result.rest.gaps(i) = 1;
    result.rest.values(i) = 0;
  }
  std::array<Index, kGapKindCount + 1> counts{};
  const Index length = shape.depth / observed.channels;
  for (Index run = 0; run < shape.depth; run += length) {
    const Box inner{{rim.before.rows, rim.before.cols, run + rim.before.depth},
                    {shape.rows - rim.after.rows, shape.cols - rim.after.cols, run + length - rim.after.depth}};
    throughout(inner, shape, [&](Index i) {
      ++counts[result.kinds(i)];
      if (hidden(i) != kNoGap) result.scored[hidden(i)].push_back(i);
      return true;
    });
  }
  result.innerGaps = {static_cast<double>(counts[kScattered]), static_cast<double>(counts[kHole])};
  return result;
}

}  // namespace dtnn
