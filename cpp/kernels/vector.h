// Loops over contiguous arrays.
#pragma once

#include "kernels/simd.h"

namespace dtnn {

template <typename T>
inline double dot(const T* x, const T* y, Index count) {
  return simd::sum<T>(count, [=](auto at) { return at(x) * at(y); });
}

// y += a x
template <typename T>
inline void addScaled(T* y, T a, const T* x, Index count) {
  simd::forEach<T>(count, [=](auto at) { at(y, at(y) + a * at(x)); });
}

// (x, y) = (c x - s y, s x + c y)
template <typename T>
inline void rotate(T* x, T* y, T c, T s, Index count) {
  simd::forEach<T>(count, [=](auto at) {
    const auto first = at(x);
    const auto second = at(y);
    at(x, c * first - s * second);
    at(y, s * first + c * second);
  });
}

// The squared Frobenius norm of a matrix, a map or a run of whole columns.
template <typename Dense>
inline double squaredNorm(const Dense& dense) {
  return dot(dense.data(), dense.data(), dense.size());
}

}  // namespace dtnn
