#include "algebra/svd.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "algebra/householder.h"
#include "kernels/vector.h"
#include "support/fail.h"

namespace dtnn {
namespace {

// The rotation that takes (x, y) to (radius, 0).
struct Rotation {
  double radius;
  double c;
  double s;

  Rotation(double x, double y)
      : radius(std::sqrt(x * x + y * y)), c(radius > 0 ? x / radius : 1), s(radius > 0 ? y / radius : 0) {}

  void apply(double& x, double& y) const { y = c * y - s * std::exchange(x, c * x + s * y); }

  [[gnu::noinline]] void apply(Matrix<double>& vectors, Index x, Index y) const {
    if (vectors.rows() > 0) rotate(&vectors(0, x), &vectors(0, y), c, -s, vectors.rows());
  }
};

// A real upper bidiagonal matrix with a norm of about 1 or more, on its way to being diagonal.
struct Bidiagonal {
  Vector<double> diagonal;
  Vector<double> above;  // above(k) is in row k and column k + 1
  Matrix<double> left;   // the rotations so far; without rows if only the values are wanted
  Matrix<double> right;

  Bidiagonal(Index n, bool withVectors)
      : diagonal(n), above(zeros<double>(n)), left(Matrix<double>::Identity(withVectors ? n : 0, n)), right(left) {}

  // Leaves the singular values on the diagonal, with either sign and in any order.
  void diagonalize() {
    Index steps = 0;
    for (Index last = diagonal.size() - 1; last > 0;) {
      Index first = last;
      while (first > 0 && !vanishes(above(first - 1))) --first;
      if (first == last) {
        --last;
        continue;
      }
      if (++steps > 30 * diagonal.size()) fail(Failure::kNumerical, "A singular value problem did not converge.");
      Index zero = first;
      while (zero < last && !vanishes(diagonal(zero))) ++zero;
      if (zero < last) {
        clearRow(zero, last);
      } else {
        chaseBulge(first, last);
      }
    }
  }

 private:
  static bool vanishes(double& entry) {
    if (std::abs(entry) <= std::numeric_limits<double>::epsilon() / 2) entry = 0;
    return entry == 0;
  }

  // A zero on the diagonal stalls QR steps, but lets the rest of its row be rotated away, which splits the matrix.
  void clearRow(Index row, Index last) {
    double stray = std::exchange(above(row), 0);
    for (Index k = row + 1; k <= last; ++k) {
      const Rotation rotation(diagonal(k), stray);
      diagonal(k) = rotation.radius;
      stray = 0;
      rotation.apply(above(k), stray);
      rotation.apply(left, k, row);
    }
  }

  // Wilkinson's shift: the eigenvalue of the last 2 x 2 block of B^T B that is nearer to its corner.
  [[nodiscard]] double shift(Index first, Index last) const {
    const auto squaredColumn = [&](Index k) {
      return diagonal(k) * diagonal(k) + (k > first ? above(k - 1) * above(k - 1) : 0);
    };
    const double half = (squaredColumn(last - 1) - squaredColumn(last)) / 2;
    const double joint = diagonal(last - 1) * above(last - 1);
    return squaredColumn(last) - joint * joint / (half + std::copysign(std::sqrt(half * half + joint * joint), half));
  }

  // One implicit QR step on the unreduced block [first, last].
  void chaseBulge(Index first, Index last) {
    double lead = diagonal(first) * diagonal(first) - shift(first, last);
    double bulge = diagonal(first) * above(first);
    for (Index k = first; k < last; ++k) {
      const Rotation columns(lead, bulge);
      if (k > first) above(k - 1) = columns.radius;
      bulge = 0;
      columns.apply(diagonal(k), above(k));
      columns.apply(bulge, diagonal(k + 1));
      columns.apply(right, k, k + 1);

      const Rotation rows(diagonal(k), bulge);
      diagonal(k) = rows.radius;
      bulge = 0;
      rows.apply(above(k), diagonal(k + 1));
      rows.apply(bulge, above(k + 1));
      rows.apply(left, k, k + 1);
      lead = above(k);
    }
  }
};

// Divides a by its largest part, so that no square overflows or underflows, and returns that part.
template <typename Scalar>
double normalize(Matrix<Scalar>& a) {
  double largest = 0;
  for (Index i = 0; i < a.size(); ++i) {
    for (const double part : {std::real(a(i)), std::imag(a(i))}) {
      if (!std::isfinite(part)) fail(Failure::kNumerical, "The computation overflowed.");
      largest = std::max(largest, std::abs(part));
    }
  }
  if (largest == 0) return 1;
  for (Index i = 0; i < a.size(); ++i) a(i) /= largest;
  return largest;
}

// Reduces a tall matrix: a = (left reflectors) bidiagonal (right reflectors)^H.
template <typename Scalar>
void bidiagonalize(Matrix<Scalar>& a, Reflectors<Scalar>& left, Bidiagonal& bidiagonal, Reflectors<Scalar>& right) {
  Vector<Scalar> image(a.rows());
  for (Index k = 0; k < a.cols(); ++k) {
    std::copy_n(&a(k, k), left.length(k), left.vector(k));
    bidiagonal.diagonal(k) = left.build(k);
    if (k + 1 == a.cols()) break;
    left.applyAdjoint(k, a, k + 1);

    Scalar* v = right.vector(k);
    const Index cols = right.length(k);
    const Index rows = a.rows() - k - 1;
    for (Index j = 0; j < cols; ++j) v[j] = conjugate(a(k, k + 1 + j));
    bidiagonal.above(k) = right.build(k);
    std::fill_n(image.data(), rows, Scalar{0});
    for (Index j = 0; j < cols; ++j) addMultiple(image.data(), v[j], &a(k + 1, k + 1 + j), rows);
    for (Index j = 0; j < cols; ++j) {
      addMultiple(&a(k + 1, k + 1 + j), -right.tau(k) * conjugate(v[j]), image.data(), rows);
    }
  }
}

}  // namespace

template <typename Scalar>
Svd<Scalar> svd(Matrix<Scalar> a, Index vectors) {
  const bool wide = a.rows() < a.cols();
  if (wide) a = adjoint(a);
  const Index m = a.rows();
  const Index n = a.cols();
  const double scale = normalize(a);

  Reflectors<Scalar> left(m, n, 0);
  Reflectors<Scalar> right(n, n - 1, 1);
  Bidiagonal bidiagonal(n, vectors > 0);
  bidiagonalize(a, left, bidiagonal, right);
  bidiagonal.diagonalize();

  Svd<Scalar> result{Matrix<Scalar>::Identity(m, std::min(m, vectors)), Vector<double>(n),
                     Matrix<Scalar>(n, std::min(n, vectors))};
  Vector<double> unsorted = bidiagonal.diagonal.cwiseAbs();
  for (Index j = 0; j < n; ++j) {
    const Index largest = std::max_element(unsorted.data(), unsorted.data() + n) - unsorted.data();
    result.values(j) = scale * std::exchange(unsorted(largest), -1);
    if (j >= vectors) continue;
    const double sign = bidiagonal.diagonal(largest) < 0 ? -1 : 1;
    for (Index i = 0; i < n; ++i) {
      result.left(i, j) = bidiagonal.left(i, largest);
      result.right(i, j) = sign * bidiagonal.right(i, largest);
    }
  }
  left.apply(result.left);
  right.apply(result.right);
  if (wide) result.left.swap(result.right);
  return result;
}

template Svd<double> svd(Matrix<double>, Index);
template Svd<Complex> svd(Matrix<Complex>, Index);

}  // namespace dtnn
