// Low-rank codes for patches that look alike: the energy is the sum over groups G of log det(G^T G + lambda I).
// Tracking the patches follows motion; within one picture they continue texture.
#pragma once

#include "kernels/laplacian.h"
#include "kernels/patch_group.h"
#include "patches/descent.h"
#include "patches/matching.h"

namespace dtnn {

class GroupEnergy final : public PatchEnergy {
 public:
  // `share` of a group's mean variance is added to the noise. The search must fit the block.
  // Groups are made for the entries of a channel at which `wanted` is above 0.
  GroupEnergy(const Observed<float>& observed, const Vector<float>& wanted, const Search& search, float share,
              Random& random);

  // Matches the patches anew.
  void beginRound(const Matrix<float>& picture, float done) override;
  void addPull(Matrix<float>& pull, Vector<float>& weight, const Matrix<float>& picture, const std::vector<Run>& runs,
               float noise) override;

 private:
  void spreadWeights(Vector<float>& weight, const std::vector<Run>& runs) const;

  Search search_;
  PatchLevels levels_;
  PatchMatcher matcher_;
  PatchGroup group_;
  Padded firstColumns_;   // the patches' weights, down their first columns
  bool isDrawn_ = false;  // whether the levels are those of the picture
  float share_;
  Random& random_;
  std::vector<std::int32_t> groups_;
  std::vector<Index> pulled_;  // for each group, how many of its patches come first for having gaps
};

}  // namespace dtnn
