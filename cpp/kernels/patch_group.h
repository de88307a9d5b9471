// The work on one group of similar patches: gather them, invert their small Gram matrix, and scatter the result.
#pragma once

#include <cstdint>
#include <vector>

#include "kernels/patch_levels.h"

namespace dtnn {

// G, the patches of a group as columns, less their mean, with the channels one below the other. Both of its large
// products are taken in integers.
class PatchGroup {
 public:
  static constexpr Index kMaxSize = 64;

  // `size` is K, a multiple of 4.
  PatchGroup(const PatchLevels& picture, Index size);

  // Takes the patches that begin at these K positions.
  void gather(const std::int32_t* positions);

  // Finds P = (G^T G + lambda I)^-1 - 1 1^T / (K lambda), where lambda is `floor` plus `share` of the mean diagonal
  // entry. G P is then the gradient of log det(G^T G + lambda I) / 2.
  void findPrecision(float floor, float share);

  // Adds G P to `pull`, which is entries x channels, at the places of the first `count` patches, a multiple of 4.
  void scatterPull(float* pull, const std::int32_t* positions, Index count) const;

  // A diagonal entry of P.
  [[nodiscard]] float weight(Index k) const { return weights_[k]; }

 private:
  const PatchLevels& picture_;
  Index size_;
  // Each patch less the first, which P cannot tell from G: by channel, patch and block.
  std::vector<simd::Shorts> patches_;
  // The same by channel, block, pair of patches and column of the block, with the pair's entries side by side.
  std::vector<simd::Shorts> pairs_;
  Matrix<float> system_;
  std::vector<std::uint32_t> factors_;  // P in 16 bits: for each pair of rows, their entries side by side
  float factorUnit_ = 0;                // of a product of a level and a factor
  std::array<float, kMaxSize> weights_{};
};

}  // namespace dtnn
