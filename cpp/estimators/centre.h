#pragma once

#include "kernels/simd.h"

namespace dtnn {

// Adds one tube to all of them.
inline void addToSlices(Matrix<float>& x, const Vector<float>& tube) {
  for (Index k = 0; k < x.cols(); ++k) {
    simd::forEach<float>(x.rows(),
                         [slice = x.col(k).data(), shift = tube(k)](auto at) { at(slice, at(slice) + shift); });
  }
}

// Takes the mean tube away, and returns it.
inline Vector<float> centreSlices(Matrix<float>& x) {
  Vector<float> mean(x.cols());
  for (Index k = 0; k < x.cols(); ++k) {
    const double sum = simd::sum<float>(x.rows(), [slice = x.col(k).data()](auto at) { return at(slice); });
    mean(k) = static_cast<float>(sum / static_cast<double>(x.rows()));
  }
  addToSlices(x, -mean);
  return mean;
}

}  // namespace dtnn
