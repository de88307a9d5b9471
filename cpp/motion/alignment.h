// Aligning one patch of a frame with another frame, where either may have holes.
#pragma once

#include "motion/sampling.h"

namespace dtnn {

// One level of a frame's pyramid.
struct Level {
  Matrix<float> brightness;
  Matrix<float> trust;  // 1 where it is observed, and little or nothing in holes
};

// How well a patch fits at some move, and how that changes with the move.
struct Fit {
  Point move;
  float support;   // the share of the patch that is trusted in both frames
  float mismatch;  // the mean squared difference there, less that of the means
  // The normal equations of the Gauss-Newton step, for each unit of support.
  float rowRow;
  float rowCol;
  float colCol;
  Point gradient;
};

class PatchAligner {
 public:
  static constexpr Index kSide = 8;

  // The patch of `from` that begins at this row and column.
  PatchAligner(const Level& from, const Level& to, Index row, Index col);

  // The variance of the patch's trusted pixels.
  [[nodiscard]] float contrast() const { return contrast_; }

  [[nodiscard]] Fit fitAt(Point move) const;

  // Gauss-Newton steps, for as long as they improve the fit.
  [[nodiscard]] Fit refine(Fit fit, Index steps) const;

 private:
  static constexpr Index kEntries = kSide * kSide;

  const Level& to_;
  Point corner_;
  float contrast_;
  float values_[kEntries];
  float trust_[kEntries];
  float down_[kEntries];  // the gradients
  float across_[kEntries];
};

// A fit with less support says nothing.
constexpr float kLeastSupport = 0.3F;

// What a search minimises: the mismatch, raised where few pixels vouch for it.
inline float costOf(const Fit& fit) {
  return fit.support < kLeastSupport ? 1e30F : (fit.mismatch + 1e-7F) / fit.support;
}

}  // namespace dtnn
