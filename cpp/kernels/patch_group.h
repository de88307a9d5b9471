// The work on one group of similar patches: gather them, invert their small Gram matrix, and scatter the result.
#pragma once

#include <array>
#include <cstdint>

#include "support/matrix.h"

namespace dtnn {

// A patch has this many entries in each channel, as packs of four along the rows.
constexpr Index kPatchEntries = 64;
constexpr Index kPatchPacks = kPatchEntries / 4;

// Where the packs of a patch lie, from its first entry.
using PackOffsets = std::array<Index, kPatchPacks>;

// G, the patches of a group as columns, with the channels one below the other.
class PatchGroup {
 public:
  // `size` is K, a multiple of 4. The channels of a picture lie `channelStep` apart.
  PatchGroup(Index size, const PackOffsets& offsets, Index channels, Index channelStep);

  // Takes the patches that begin at these K positions.
  void gather(const float* picture, const std::int32_t* positions);

  // Writes P = (G^T G + lambda I)^-1 - 1 1^T / (K lambda), for G less its mean patch, where lambda is `floor` plus
  // `share` of the mean diagonal entry. G P is then the gradient of log det(G^T G + lambda I) / 2.
  void findPrecision(float* precision, float floor, float share);

  // Adds G P to `pull`, at the places of the first `count` patches, which is a multiple of 4.
  void scatterPull(float* pull, const float* precision, const std::int32_t* positions, Index count);

  // Adds the diagonal of P to one channel of `weight` in the same way.
  void scatterWeight(float* weight, const float* precision, const std::int32_t* positions, Index count) const;

 private:
  Index size_;
  PackOffsets offsets_;
  Index channels_;
  Index channelStep_;
  Matrix<float> patches_;
};

}  // namespace dtnn
