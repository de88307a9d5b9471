// Finding groups of patches that look alike.
#pragma once

#include <cstdint>
#include <vector>

#include "kernels/patch_levels.h"
#include "support/random.h"

namespace dtnn {

struct Search {
  Shape patch;   // of 64 entries, with multiples of 4 rows and columns
  Index size;    // of a group
  Index radius;  // of the window in each slice
  Index slices;  // to each side of the reference's
  bool follows;  // whether each window goes where the patch has moved
  Index stride;  // between references
  Index cover;   // a reference is skipped once its gaps are in this many groups, from 1 to 8,
  // but for a share of them, which goes from the first round's to the last's. While the estimate is rough, few groups
  // do.
  float firstSpared;
  float lastSpared;
};

class PatchMatcher {
 public:
  // `gaps` is 1 or more where any channel of an entry is missing.
  PatchMatcher(const PatchLevels& picture, const Search& search, const float* gaps);

  // Whether a block of this shape has enough patches to make a group.
  static bool fits(Shape shape, const Search& search);

  // Groups that cover the gaps, by the picture as it is now: for each in turn, the positions of its patches.
  // `done` runs from 0 in the first round to 1 in the last.
  const std::vector<std::int32_t>& match(float done, Random& random);

  [[nodiscard]] bool hasGaps(Index position) const;

 private:
  struct Place {
    Index row;
    Index col;
  };

  [[nodiscard]] Index positionOf(Place place, Index slice) const;
  [[nodiscard]] Place within(Place place) const;
  [[nodiscard]] bool isWanted(Index position, float spared) const;
  [[nodiscard]] Place shiftOf(Place place, Index slice) const;
  void findShifts();
  void findGroup(Place reference, Index slice);
  Place searchWindow(Index reference, Place centre, Index slice);
  void takeClosest(Index reference);

  const PatchLevels& picture_;
  Shape shape_;
  Search search_;
  Shape last_;                                    // the last indices at which a patch can begin
  std::array<Index, kPatchEntries / 4> packs_{};  // where each four rows of a patch lie
  std::vector<std::uint8_t> isGap_;
  std::vector<std::uint8_t> wanting_;  // a bit for each group that a gap still lacks
  Place cells_{};                      // the number of cells with a shift of their own, along each axis
  std::vector<Place> shifts_;          // for each cell of each slice, its motion to the next slice
  // The candidates for one group, with room to spare for whole packs.
  std::vector<std::int32_t> distances_;
  std::vector<std::int32_t> positions_;
  Index candidates_ = 0;
  std::vector<std::int32_t> groups_;
};

}  // namespace dtnn
