// Linear maps along the tubes of a tensor, which is held as a pixels x depth matrix.
#pragma once

#include <memory>

#include "support/matrix.h"

namespace dtnn {

class Transform {
 public:
  Transform(Index slices, Index pairs) : slices(slices), pairs(pairs) {}
  Transform(const Transform&) = delete;
  Transform& operator=(const Transform&) = delete;
  virtual ~Transform() = default;

  // The result has its size already: pixels x slices for `apply`, and pixels x depth for `applyTransposed`.
  virtual void apply(Matrix<double>& coefficients, const Matrix<double>& tubes) const = 0;
  virtual void applyTransposed(Matrix<double>& tubes, const Matrix<double>& coefficients) const = 0;

  // Whether this slice and the next are the real and the imaginary part of one complex slice.
  [[nodiscard]] bool startsPair(Index slice) const { return slice % 2 == 1 && slice < 2 * pairs; }

  // Where the slice would stand if each complex slice took one place.
  [[nodiscard]] Index frequency(Index slice) const { return pairs > 0 ? (slice + 1) / 2 : slice; }

  const Index slices;  // the number of coefficients of a tube
  const Index pairs;   // the number of complex slices
};

// The DFT of real tubes, as a real orthonormal map. Frequency 0 comes first, then a pair of slices for each frequency
// below depth / 2, which stands for its conjugate too, and then frequency depth / 2 if there is one. A real slice is
// the usual DFT's over sqrt(depth), and a pair is the usual DFT's over sqrt(depth / 2).
std::unique_ptr<Transform> fourierTransform(Index depth);

// The orthonormal DCT-II.
std::unique_ptr<Transform> cosineTransform(Index depth);

// Each tube times a slices x depth matrix.
std::unique_ptr<Transform> matrixTransform(Matrix<double> matrix);

}  // namespace dtnn
