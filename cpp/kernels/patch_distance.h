// Squared distances between patches, in 16-bit integers, which take half the instructions of floats.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "support/matrix.h"

namespace dtnn {

// A picture or a stack of them, rounded for matching. Each entry is stored beside the one in the next column, so that
// one load takes a block of 4 x 2.
class MatchingGuide {
 public:
  // `patch` has 64 entries, with a multiple of 4 rows and of 2 columns.
  MatchingGuide(Shape shape, Shape patch);

  void draw(const float* picture);

  // Makes the patch that begins at a position the one that others are compared with.
  void aimAt(Index position);

  // Writes its distance to each patch in a window of rows x cols that begins at `first`, column by column.
  void measure(std::int32_t* distances, Index first, Index rows, Index cols) const;

  [[nodiscard]] std::int32_t distanceTo(Index position) const {
    std::int32_t distance = 0;
    measure(&distance, position, 1, 1);
    return distance;
  }

 private:
  static constexpr int kBlocks = 8;

  Shape shape_;
  std::array<Index, kBlocks> offsets_{};
  std::vector<std::int16_t> pairs_;
  Index reference_ = 0;
};

}  // namespace dtnn
