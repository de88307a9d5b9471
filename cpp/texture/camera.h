// The motion of a clip's background, as one affine map for each frame.
#pragma once

#include "motion/flow.h"

namespace dtnn::texture {

struct Affine {
  Point down{1, 0};  // what becomes of a step down, and of one across
  Point across{0, 1};
  Point shift{0, 0};

  [[nodiscard]] Point turn(Point step) const { return down * step.row + across * step.col; }
  Point operator()(Point point) const { return turn(point) + shift; }

  // This after `first`.
  [[nodiscard]] Affine after(const Affine& first) const {
    return {turn(first.down), turn(first.across), (*this)(first.shift)};
  }

  [[nodiscard]] Affine inverse() const;
};

// The map that most of the trusted pixels of one frame follow to another. What moves by itself is left out, so that
// someone who walks past a hole does not drag its texture along.
Affine cameraMotion(const Pyramid& from, const Pyramid& to, const Matrix<float>& trust);

}  // namespace dtnn::texture
