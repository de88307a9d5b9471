// Aligning one patch of a frame with another frame, where either may have holes.
#pragma once

#include "motion/sampling.h"

namespace dtnn {

// One level of a frame's pyramid. Around it is a margin, in which the brightness repeats and nothing is trusted.
class Level {
 public:
  static constexpr Index kMargin = 9;

  // `trust` is 1 where the frame is observed, and little or nothing in holes.
  Level(const Matrix<float>& brightness, const Matrix<float>& trust);

  [[nodiscard]] Index rows() const { return brightness_.rows() - 2 * kMargin; }
  [[nodiscard]] Index cols() const { return brightness_.cols() - 2 * kMargin; }
  [[nodiscard]] Index step() const { return brightness_.rows(); }
  [[nodiscard]] const float* brightness(Index row, Index col) const {
    return &brightness_(row + kMargin, col + kMargin);
  }
  [[nodiscard]] const float* trust(Index row, Index col) const { return &trust_(row + kMargin, col + kMargin); }

 private:
  Matrix<float> brightness_;
  Matrix<float> trust_;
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

  [[nodiscard]] Fit fitAt(Point move);

  // Gauss-Newton steps, for as long as they improve the fit.
  [[nodiscard]] Fit refine(Fit fit, Index steps);

 private:
  static constexpr Index kEntries = kSide * kSide;

  // The weighted means of the gradients and of their products. Most moves of a patch have the same weights.
  struct Slopes {
    float weight = -1;
    Point mean{};
    float rowRow = 0;
    float rowCol = 0;
    float colCol = 0;
  };

  void findSlopes(const float* otherTrust, float weight);

  const Level& to_;
  Point corner_;
  float contrast_;
  float support_;
  Slopes slopes_;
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
