#include "linalg/cholesky.h"

#include <cmath>
#include <limits>

#include "kernels/multiply.h"
#include "kernels/simd.h"
#include "support/fail.h"

namespace dtnn {
namespace {

using simd::kLanes;
using simd::Pack;

// Both substitutions for `Count` packs of rows (or one row, where Value is T), a column at a time in registers.
template <typename T, typename Value, int Count>
[[gnu::noinline]] void substitute(T* x, Index colStep, const Matrix<T>& factor) {
  constexpr Index kWidth = std::is_same_v<Value, T> ? 1 : kLanes<T>;
  const Index n = factor.rows();
  const auto solveColumn = [&](Index j, Index from, Index to, const T* weight, Index weightStep) {
    Value sums[Count];
    T* target = x + j * colStep;
    for (int i = 0; i < Count; ++i) std::memcpy(&sums[i], target + i * kWidth, sizeof(Value));
    const T* known = x + from * colStep;
    for (Index k = from; k < to; ++k, known += colStep, weight += weightStep) {
      for (int i = 0; i < Count; ++i) {
        Value value;
        std::memcpy(&value, known + i * kWidth, sizeof(Value));
        sums[i] -= value * *weight;
      }
    }
    const T inverse = 1 / factor(j, j);
    for (int i = 0; i < Count; ++i) {
      sums[i] *= inverse;
      std::memcpy(target + i * kWidth, &sums[i], sizeof(Value));
    }
  };
  for (Index j = 0; j < n; ++j) solveColumn(j, 0, j, factor.data() + j, n);
  for (Index j = n - 1; j >= 0; --j) solveColumn(j, j + 1, n, factor.data() + j * n + j + 1, 1);
}

template <typename T>
void solveRight(View<T> x, const Matrix<T>& factor) {
  require(x.cols == factor.rows() && (x.rowStep == 1 || x.rows == 1), "solveCholeskyRight: the layouts do not agree");
  Index row = 0;
  for (; row + 8 * kLanes<T> <= x.rows; row += 8 * kLanes<T>)
    substitute<T, Pack<T>, 8>(x.data + row, x.colStep, factor);
  for (; row + 4 * kLanes<T> <= x.rows; row += 4 * kLanes<T>)
    substitute<T, Pack<T>, 4>(x.data + row, x.colStep, factor);
  for (; row + kLanes<T> <= x.rows; row += kLanes<T>) substitute<T, Pack<T>, 1>(x.data + row, x.colStep, factor);
  for (; row < x.rows; ++row) substitute<T, T, 1>(x.data + row, x.colStep, factor);
}

}  // namespace

template <typename T>
void factorCholesky(Matrix<T>& a, T shift) {
  constexpr Index kBlock = 16;
  const Index n = a.rows();
  for (Index first = 0; first < n; first += kBlock) {
    const Index width = std::min(kBlock, n - first);
    T floors[kBlock];
    for (Index j = 0; j < width; ++j) {
      a(first + j, first + j) += shift;
      floors[j] =
          std::max(4 * std::numeric_limits<T>::epsilon() * a(first + j, first + j), std::numeric_limits<T>::min());
    }
    if (first > 0) {
      multiply(a.block(first, first, n - first, width), a.block(first, 0, n - first, first),
               a.block(first, 0, width, first).transpose(), -1, 1);
    }
    for (Index j = first; j < first + width; ++j) {
      T* column = a.col(j).data();
      Index i = j;
      for (; i + kLanes<T> <= n; i += kLanes<T>) {
        Pack<T> sum = simd::load(column + i);
        for (Index k = first; k < j; ++k) sum -= simd::load(&a(i, k)) * a(j, k);
        simd::store(column + i, sum);
      }
      for (; i < n; ++i) {
        T sum = column[i];
        for (Index k = first; k < j; ++k) sum -= a(i, k) * a(j, k);
        column[i] = sum;
      }
      column[j] = std::sqrt(std::max(column[j], floors[j - first]));
      const T inverse = 1 / column[j];
      for (i = j + 1; i < n; ++i) column[i] *= inverse;
    }
  }
}

template void factorCholesky(Matrix<float>&, float);
template void factorCholesky(Matrix<double>&, double);

void solveCholeskyRight(View<float> x, const Matrix<float>& factor) { solveRight(x, factor); }

void solveCholeskyRight(View<double> x, const Matrix<double>& factor) { solveRight(x, factor); }

}  // namespace dtnn
