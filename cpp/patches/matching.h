// Finding groups of patches that look alike.
#pragma once

#include <cstdint>
#include <vector>

#include "kernels/patch_distance.h"
#include "kernels/patch_group.h"
#include "support/random.h"

namespace dtnn {

struct Search {
  Shape patch;   // of 64 entries
  Index size;    // of a group
  Index radius;  // of the window in each slice
  Index slices;  // to each side of the reference's
  bool follows;  // whether each window goes where the patch has moved
  Index stride;  // between references
  Index cover;   // a reference is skipped once its gaps are in this many groups, from 1 to 8,
  float spared;  // but for this share of them
};

class PatchMatcher {
 public:
  // `gaps` is 1 or more where any channel of an entry is missing.
  PatchMatcher(Shape shape, const Search& search, const float* gaps);

  // Whether a block of this shape has enough patches to make a group.
  static bool fits(Shape shape, const Search& search);

  [[nodiscard]] const PackOffsets& packOffsets() const { return packs_; }

  // Groups that cover the gaps: for each in turn, the positions of its patches from the closest on.
  const std::vector<std::int32_t>& match(const float* picture, Random& random);

  [[nodiscard]] bool hasGaps(Index position) const;

 private:
  struct Place {
    Index row;
    Index col;
  };

  [[nodiscard]] Index positionOf(Place place, Index slice) const;
  [[nodiscard]] Place within(Place place) const;
  [[nodiscard]] bool isWanted(Index position) const;
  [[nodiscard]] Place shiftOf(Place place, Index slice) const;
  void findShifts();
  void findGroup(Place reference, Index slice);
  Place searchWindow(Place centre, Index slice);

  Shape shape_;
  Search search_;
  Shape last_;  // the last indices at which a patch can begin
  PackOffsets packs_{};
  MatchingGuide guide_;
  std::vector<std::uint8_t> isGap_;
  std::vector<std::uint8_t> wanting_;  // a bit for each group that a gap still lacks
  Place cells_{};                      // the number of cells with a shift of their own, along each axis
  std::vector<Place> shifts_;          // for each cell of each slice, its motion to the next slice
  std::vector<std::int32_t> distances_;
  std::vector<std::int64_t> closest_;  // distances above positions, rising
  std::vector<std::int32_t> groups_;
};

}  // namespace dtnn
