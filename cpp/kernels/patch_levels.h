// A picture rounded to 13 bits, in which patches are compared and grouped.
#pragma once

#include <array>
#include <cstdint>

#include "kernels/integers.h"

namespace dtnn {

// A patch has this many entries in each channel, as blocks of 4 rows and 2 columns.
constexpr Index kPatchEntries = 64;
constexpr Index kPatchBlocks = kPatchEntries / 8;

// A picture or a stack of them. Each entry is stored beside the one in the next column, so that one load takes a block.
// All channels have one scale.
class PatchLevels {
 public:
  // Where the blocks of a patch lie, from its first entry.
  using Offsets = std::array<Index, kPatchBlocks>;

  // `shape` is that of a channel. `patch` has 64 entries, with a multiple of 4 rows and of 2 columns.
  PatchLevels(Shape shape, Index channels, Shape patch);

  // `picture` is entries x channels.
  void draw(const Matrix<float>& picture);

  // The same, where only these entries of each channel have changed. False if they have outgrown the scale, and all
  // must be drawn anew.
  [[nodiscard]] bool redraw(const Matrix<float>& picture, Index first, Index count);

  // Writes half the squared distance, in the first channel, from the patch at `reference` to each patch in a window of
  // rows x cols that begins at `first`, column by column. It may spoil the entry after those.
  void measure(std::int32_t* distances, Index reference, Index first, Index rows, Index cols) const;

  [[nodiscard]] std::int32_t distance(Index reference, Index position) const;

  [[nodiscard]] Shape shape() const { return shape_; }
  [[nodiscard]] Index channels() const { return pairs_.cols(); }
  [[nodiscard]] const Offsets& offsets() const { return offsets_; }
  [[nodiscard]] const std::uint32_t* pairs(Index channel) const { return pairs_.col(channel).data(); }
  [[nodiscard]] float levelsPerUnit() const { return scale_; }

 private:
  bool round(const Matrix<float>& picture, Index first, Index end);

  Shape shape_;
  Offsets offsets_{};
  Matrix<std::uint32_t> pairs_;
  Vector<float> middles_;  // of each channel's range
  float scale_ = 1;
};

}  // namespace dtnn
