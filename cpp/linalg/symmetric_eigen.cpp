#include "linalg/symmetric_eigen.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "kernels/vector.h"
#include "support/fail.h"

namespace dtnn {
namespace {

// Entries this far below the largest are dropped, so that their squares never turn subnormal.
template <typename T>
constexpr T kNegligible = std::numeric_limits<T>::epsilon() * std::numeric_limits<T>::epsilon();

template <typename T>
struct Tridiagonal {
  Vector<T> diagonal;
  Vector<T> below;  // below(k) joins k and k + 1
};

// The plane rotations that diagonalise a tridiagonal matrix. They are kept, not applied, so that only the wanted
// eigenvectors need be formed.
template <typename T>
struct Rotations {
  std::vector<std::pair<T, T>> angles;          // cosine and sine
  std::vector<std::pair<Index, Index>> sweeps;  // each turns the planes (k, k + 1) for k in [first, end)
};

// Reduces a to H^T a H. Column k of a is left holding, under its diagonal, the v of the reflector I - v v^T.
template <typename T>
[[gnu::noinline]] Tridiagonal<T> tridiagonalize(Matrix<T>& a) {
  const Index n = a.rows();
  Tridiagonal<T> result{Vector<T>(n), zeros<T>(n)};
  Vector<T> work(n);
  for (Index k = 0; k + 1 < n; ++k) {
    const Index m = n - k - 1;
    T* v = &a(k + 1, k);
    T* w = work.data();
    const double tail = dot(v + 1, v + 1, m - 1);
    if (std::sqrt(tail) <= kNegligible<T>) {  // the column is reduced already
      result.below(k) = v[0];
      std::fill_n(v, m, T{0});
      continue;
    }
    const auto norm = static_cast<T>(std::sqrt(tail + static_cast<double>(v[0]) * v[0]));
    result.below(k) = v[0] > 0 ? -norm : norm;
    const T scale = 1 / std::sqrt(norm * (norm + std::abs(v[0])));
    v[0] -= result.below(k);
    simd::forEach<T>(m, [=](auto at) { at(v, scale * at(v)); });

    std::fill_n(w, m, T{0});
    for (Index j = 0; j < m; ++j) {  // w = a v, in one pass over the lower triangle
      const T* column = &a(k + 1 + j, k + 1 + j);
      const T weight = v[j];
      const double under = simd::sum<T>(m - j - 1, [=](auto at) {
        const auto entry = at(column + 1);
        at(w + j + 1, at(w + j + 1) + weight * entry);
        return entry * at(v + j + 1);
      });
      w[j] += column[0] * weight + static_cast<T>(under);
    }
    addScaled(w, static_cast<T>(-dot(v, w, m) / 2), v, m);
    for (Index j = 0; j < m; ++j) {  // a -= v w^T + w v^T
      T* column = &a(k + 1 + j, k + 1 + j);
      simd::forEach<T>(
          m - j, [=, vj = v[j], wj = w[j]](auto at) { at(column, at(column) - wj * at(v + j) - vj * at(w + j)); });
    }
  }
  result.diagonal = a.diagonal();
  return result;
}

// One implicit QR step, with Wilkinson's shift, on the unreduced block [first, last].
template <typename T>
void chaseBulge(Tridiagonal<T>& matrix, Index first, Index last, Rotations<T>& rotations) {
  Vector<T>& d = matrix.diagonal;
  Vector<T>& e = matrix.below;
  const T half = (d(last - 1) - d(last)) / 2;
  const T corner = e(last - 1) * e(last - 1);
  T x = d(first) - d(last) + corner / (half + std::copysign(std::sqrt(half * half + corner), half));
  T bulge = e(first);
  Index k = first;
  for (; k < last; ++k) {
    // In double, since the squares can underflow in float32.
    const double radius = std::sqrt(static_cast<double>(x) * x + static_cast<double>(bulge) * bulge);
    if (radius == 0) break;
    const auto c = static_cast<T>(x / radius);
    const auto s = static_cast<T>(-bulge / radius);
    if (k > first) e(k - 1) = static_cast<T>(radius);
    const T mix = s * (d(k) - d(k + 1)) + 2 * c * e(k);
    d(k) -= s * mix;
    d(k + 1) += s * mix;
    x = e(k) = c * mix - e(k);
    bulge = -s * e(k + 1);
    e(k + 1) *= c;
    rotations.angles.emplace_back(c, s);
  }
  rotations.sweeps.emplace_back(first, k);
}

// Leaves the eigenvalues on the diagonal. The matrix has a norm of about 1 or more.
template <typename T>
[[gnu::noinline]] Rotations<T> diagonalize(Tridiagonal<T>& matrix) {
  const Index n = matrix.diagonal.size();
  Rotations<T> rotations;
  rotations.angles.reserve(static_cast<std::size_t>(n * n + n * n / 4));
  const auto splits = [&](Index k) {
    if (std::abs(matrix.below(k)) > std::numeric_limits<T>::epsilon() / 2) return false;
    matrix.below(k) = 0;
    return true;
  };
  Index steps = 0;
  for (Index last = n - 1; last > 0;) {
    if (splits(last - 1)) {
      --last;
      continue;
    }
    if (++steps > 30 * n) fail(Failure::kNumerical, "An eigenvalue problem did not converge.");
    Index first = last - 1;
    while (first > 0 && !splits(first - 1)) --first;
    chaseBulge(matrix, first, last, rotations);
  }
  return rotations;
}

// Eigenvectors are formed this many packs at a time, side by side: a strip has a column for each of their entries. It
// stays in the first-level cache, and no sum runs across the lanes.
constexpr int kStripPacks = 4;

template <typename T>
constexpr Index kStripRows = kStripPacks* simd::kLanes<T>;

// One sweep's rotations, from the last. Each hands a column on to the next, in registers.
template <typename T>
[[gnu::noinline]] void rotateBack(T* first, T* last, const std::pair<T, T>* anglesEnd) {
  simd::Pack<T> carried[kStripPacks];
#pragma GCC unroll 4
  for (int p = 0; p < kStripPacks; ++p) carried[p] = simd::load(last + p * simd::kLanes<T>);
  for (T* column = last; column != first;) {
    column -= kStripRows<T>;
    const auto [c, s] = *--anglesEnd;
#pragma GCC unroll 4
    for (int p = 0; p < kStripPacks; ++p) {
      const simd::Pack<T> own = simd::load(column + p * simd::kLanes<T>);
      simd::store(column + kStripRows<T> + p * simd::kLanes<T>, c * carried[p] - s * own);
      carried[p] = c * own + s * carried[p];
    }
  }
#pragma GCC unroll 4
  for (int p = 0; p < kStripPacks; ++p) simd::store(first + p * simd::kLanes<T>, carried[p]);
}

// Applies I - v v^T to `count` columns of a strip.
template <typename T>
[[gnu::noinline]] void reflect(T* columns, const T* v, Index count) {
  simd::Pack<T> sums[kStripPacks] = {};
  T* column = columns;
  for (const T* entry = v; entry != v + count; ++entry, column += kStripRows<T>) {
#pragma GCC unroll 4
    for (int p = 0; p < kStripPacks; ++p) sums[p] += *entry * simd::load(column + p * simd::kLanes<T>);
  }
  for (const T* entry = v; entry != v + count; ++entry, columns += kStripRows<T>) {
    const T factor = *entry;
#pragma GCC unroll 4
    for (int p = 0; p < kStripPacks; ++p)
      simd::store(columns + p * simd::kLanes<T>, simd::load(columns + p * simd::kLanes<T>) - factor * sums[p]);
  }
}

// From eigenvectors of the diagonal matrix to those of the given one, whose `reflectors` tridiagonalize has left.
template <typename T>
void transformBack(Matrix<T>& strip, const Rotations<T>& rotations, const Matrix<T>& reflectors) {
  const std::pair<T, T>* anglesEnd = rotations.angles.data() + rotations.angles.size();
  for (auto sweep = rotations.sweeps.rbegin(); sweep != rotations.sweeps.rend(); ++sweep) {
    rotateBack(&strip(0, sweep->first), &strip(0, sweep->second), anglesEnd);
    anglesEnd -= sweep->second - sweep->first;
  }
  for (Index k = strip.cols() - 1; k > 0; --k) {
    if (reflectors(k, k - 1) != 0) reflect(&strip(0, k), &reflectors(k, k - 1), strip.cols() - k);
  }
}

}  // namespace

template <typename T>
Eigenpairs<T> symmetricEigen(Matrix<T> a, T floor) {
  require(a.rows() == a.cols(), "symmetricEigen: the matrix is not square");
  const Index n = a.rows();
  T scale = std::numeric_limits<T>::min();
  for (Index j = 0; j < n; ++j) {
    for (Index i = j; i < n; ++i) {
      if (!std::isfinite(a(i, j))) fail(Failure::kNumerical, "The computation overflowed.");
      scale = std::max(scale, std::abs(a(i, j)));
    }
  }
  for (Index j = 0; j < n; ++j) a.col(j).tail(n - j) /= scale;

  Tridiagonal<T> reduced = tridiagonalize(a);
  const Rotations<T> rotations = diagonalize(reduced);
  Vector<T>& values = reduced.diagonal;
  values *= scale;

  const Index count = (values.array() > floor).count();
  Eigenpairs<T> result{Vector<T>(count), Matrix<T>(n, count)};
  Matrix<T> strip(kStripRows<T>, n);
  for (Index first = 0; first < count; first += kStripRows<T>) {
    const Index width = std::min(kStripRows<T>, count - first);
    // Rotations multiply up tiny entries; a negligible floor keeps them out of the subnormal range.
    strip.setConstant(kNegligible<T>);
    for (Index j = 0; j < width; ++j) {
      T* const largest = std::max_element(values.data(), values.data() + n);
      result.values(first + j) = std::exchange(*largest, -std::numeric_limits<T>::infinity());
      strip(j, largest - values.data()) = 1;
    }
    transformBack(strip, rotations, a);
    for (Index j = 0; j < width; ++j) {
      for (Index i = 0; i < n; ++i) result.vectors(i, first + j) = strip(j, i);
    }
  }
  return result;
}

template Eigenpairs<float> symmetricEigen(Matrix<float>, float);
template Eigenpairs<double> symmetricEigen(Matrix<double>, double);

}  // namespace dtnn
