#pragma once

#include "algebra/complex.h"

namespace dtnn {

// y_k = sum over j of x_j exp(-2 pi i j k / period), for j and k below `length`, in O(length log length) steps.
// Bluestein's method writes it as a convolution, so any length and period will do. A power of two needs none.
class Fft {
 public:
  Fft(Index length, Index period);

  void apply(Vector<Complex>& x) const;

 private:
  void applyPowerOfTwo(Vector<Complex>& x) const;

  Vector<Complex> chirp_;     // exp(-pi i j^2 / period)
  Vector<Complex> twiddles_;  // half of the roots of unity of the padded length
  Vector<Complex> kernel_;    // the spectrum of the conjugate chirp, over the padded length
};

// exp(-2 pi i turns)
Complex clockwise(double turns);

}  // namespace dtnn
