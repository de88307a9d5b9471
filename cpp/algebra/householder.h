// Householder reflectors I - tau v v^H, real or complex.
#pragma once

#include <cmath>

#include "algebra/complex.h"

namespace dtnn {

// A sequence H_0 H_1 ..., of which H_k acts on the rows from k + offset on.
template <typename Scalar>
class Reflectors {
 public:
  Reflectors(Index rows, Index count, Index offset) : vectors_(rows, count), taus_(count), offset_(offset) {}

  [[nodiscard]] Index length(Index k) const { return vectors_.rows() - k - offset_; }
  [[nodiscard]] Scalar tau(Index k) const { return taus_(k); }
  Scalar* vector(Index k) { return &vectors_(k + offset_, k); }

  // Turns the x that the caller left in vector(k) into H_k, with H_k^H x = beta e_1, and returns beta. It is real even
  // for complex x, so the matrices that these reflectors reduce come out real.
  double build(Index k) {
    Scalar* v = vector(k);
    const double norm = std::sqrt(std::real(innerProduct(v, v, length(k))));
    taus_(k) = 0;
    if (norm < kNegligible) return 0;
    const double beta = std::real(v[0]) > 0 ? -norm : norm;
    const Scalar pivot = v[0] - beta;
    const Scalar inverse = conjugate(pivot) / std::norm(pivot);
    taus_(k) = pivot / -beta;
    v[0] = 1;
    for (Index i = 1; i < length(k); ++i) v[i] *= inverse;
    return beta;
  }

  // x = H_0 H_1 ... x
  void apply(Matrix<Scalar>& x) {
    for (Index k = taus_.size() - 1; k >= 0; --k) reflect(k, taus_(k), x, 0);
  }

  // x = H_k^H x, for the columns from `first` on.
  void applyAdjoint(Index k, Matrix<Scalar>& x, Index first) { reflect(k, conjugate(taus_(k)), x, first); }

 private:
  // For matrices whose largest entry is about 1: the square of anything smaller is near the subnormal range.
  static constexpr double kNegligible = 1e-140;

  void reflect(Index k, Scalar tau, Matrix<Scalar>& x, Index first) {
    for (Index j = first; j < x.cols(); ++j) {
      Scalar* column = &x(k + offset_, j);
      addMultiple(column, -tau * innerProduct(vector(k), column, length(k)), vector(k), length(k));
    }
  }

  Matrix<Scalar> vectors_;
  Vector<Scalar> taus_;
  Index offset_;
};

}  // namespace dtnn
