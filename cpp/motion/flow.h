// Optical flow from one frame to another, coarse to fine, continued smoothly through holes.
//
// Patches on a lattice are aligned one by one, each starting from the best of its neighbours' moves. A robust
// smoothing then lets each keep its own move as far as its texture pins that down.
#pragma once

#include <vector>

#include "motion/alignment.h"

namespace dtnn {

// Finest first.
using Pyramid = std::vector<Level>;

Pyramid pyramidOf(Level finest);

// What is known at a place of the first frame.
struct Motion {
  Point move;
  float mismatch;  // the mean squared difference of the two frames around it, once aligned
  float contrast;  // the variance of the first around it
};

class Flow {
 public:
  static constexpr Index kSpacing = 4;

  Flow() = default;

  // It is found in full only near the pixels at which `wanted` is above 0. `smoothness` weighs the neighbours.
  Flow(const Pyramid& from, const Pyramid& to, const Matrix<float>& wanted, float smoothness);

  // Interpolated between the nodes.
  [[nodiscard]] Motion at(Point point) const;

  // Node (i, j) is the patch around the pixel kSpacing (i, j) + 1.5. Beyond the lattice its border repeats.
  [[nodiscard]] const Motion& node(Index i, Index j) const {
    return nodes_[std::clamp<Index>(i, 0, rows_ - 1) + rows_ * std::clamp<Index>(j, 0, cols_ - 1)];
  }

 private:
  using Fits = std::vector<Fit>;

  [[nodiscard]] Flow finer(const Level& level) const;
  Fits align(const Level& from, const Level& to, const Matrix<float>& active, Index reach);
  void bridge(const Fits& fits, const Matrix<float>& active);
  void smooth(const Fits& fits, const Matrix<float>& active, float smoothness);

  Index rows_ = 1;
  Index cols_ = 1;
  std::vector<Motion> nodes_{Motion{}};
};

}  // namespace dtnn
