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

Pyramid pyramidOf(Matrix<float> brightness, Matrix<float> trust);

// For each level, above 0 at the nodes whose motion is to be found.
using Wanted = std::vector<Matrix<float>>;

// The nodes near the pixels at which `marks` is above 0.
Wanted nodesAround(const Matrix<float>& marks);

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

  // `smoothness` weighs the neighbours.
  Flow(const Pyramid& from, const Pyramid& to, const Wanted& wanted, float smoothness);

  // The fields of the Motion at the point in the first two lanes, interpolated between the nodes.
  [[nodiscard]] simd::Pack<float> fieldsAt(simd::Pack<float> point) const {
    const Split place(clamped((point - 1.5F) * (1.0F / kSpacing), lastPlace_));
    const float* const first = &nodes_[place.whole[0] + rows_ * place.whole[1]].move.row;
    const auto column = [&](const float* top) {
      return simd::load(top) + (simd::load(top + 4) - simd::load(top)) * place.rest[0];
    };
    const simd::Pack<float> left = column(first);
    return left + (column(first + 4 * rows_) - left) * place.rest[1];
  }

  [[nodiscard]] Motion at(Point point) const {
    const simd::Pack<float> fields = fieldsAt(point.twice());
    return {{fields[0], fields[1]}, fields[2], fields[3]};
  }

  // Node (i, j) is the patch around the pixel kSpacing (i, j) + 1.5. Beyond the lattice its border repeats.
  [[nodiscard]] const Motion& node(Index i, Index j) const {
    return nodes_[std::clamp<Index>(i, 0, rows_ - 1) + rows_ * std::clamp<Index>(j, 0, cols_ - 1)];
  }

 private:
  using Fits = std::vector<Fit>;

  [[nodiscard]] Flow finer(const Level& level) const;
  Fits align(const Level& from, const Level& to, const Matrix<float>& active, Index reach);
  void bridge(const Fits& fits, const Matrix<float>& active);

  Index rows_ = 1;
  Index cols_ = 1;
  simd::Pack<float> lastPlace_{};
  std::vector<Motion> nodes_ = std::vector<Motion>(3);  // with a column and a node to spare, which get no weight
};

}  // namespace dtnn
