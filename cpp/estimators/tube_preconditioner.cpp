#include "estimators/tube_preconditioner.h"

#include "kernels/multiply.h"
#include "kernels/simd.h"

namespace dtnn {
namespace {

constexpr Index packed(Index i, Index j) { return i * (i + 1) / 2 + j; }

}  // namespace

TubePreconditioner::TubePreconditioner(const Matrix<float>& gaps)
    : gaps_(gaps),
      directions_(gaps.cols(), kRank),
      factors_(gaps.rows(), packed(kRank, 0)),
      loads_(gaps.rows(), kRank),
      solution_(gaps.rows(), gaps.cols()) {}

void TubePreconditioner::factor(const Matrix<float>& directions, const Vector<float>& stiffness) {
  const Index depth = directions_.rows();
  directions_.setZero();
  std::copy_n(directions.data(), depth * stiffness.size(), directions_.data());
  Matrix<float> pairs(depth, factors_.cols());
  float ridge[kRank];
  for (Index i = 0; i < kRank; ++i) {
    for (Index j = 0; j <= i; ++j) pairs.col(packed(i, j)) = directions_.col(i).cwiseProduct(directions_.col(j));
    ridge[i] = i < stiffness.size() ? stiffness(i) / (1 - stiffness(i)) : 1;
  }
  Matrix<float>& observed = solution_;  // free until the next solve
  simd::forEach<float>(gaps_.size(),
                       [known = observed.data(), gaps = gaps_.data()](auto at) { at(known, 1 - at(gaps)); });
  multiply(factors_, observed, pairs);

  simd::forEachNarrow<float>(factors_.rows(), [&, factors = factors_.data(), pixels = factors_.rows()](auto at) {
    using Value = decltype(at(factors));
    Value lower[packed(kRank, 0)];
    for (Index i = 0; i < kRank; ++i) {
      Value scaled[kRank];  // row i of L D
      Value pivot = at(factors + packed(i, i) * pixels) + ridge[i];
      for (Index j = 0; j < i; ++j) {
        Value entry = at(factors + packed(i, j) * pixels);
        for (Index k = 0; k < j; ++k) entry -= scaled[k] * lower[packed(j, k)];
        scaled[j] = entry;
        lower[packed(i, j)] = entry * lower[packed(j, j)];
        pivot -= entry * lower[packed(i, j)];
      }
      lower[packed(i, i)] = 1 / simd::greatest(pivot, Value{} + ridge[i]);
    }
    for (Index k = 0; k < packed(kRank, 0); ++k) at(factors + k * pixels, lower[k]);
  });
}

const Matrix<float>& TubePreconditioner::solve(const Matrix<float>& gradient, const Vector<float>& scales) {
  const Index pixels = gradient.rows();
  multiply(loads_, gradient, directions_);
  simd::forEachNarrow<float>(pixels, [=, factors = factors_.data(), loads = loads_.data()](auto at) {
    decltype(at(loads)) x[kRank];
#pragma GCC unroll 8
    for (Index i = 0; i < kRank; ++i) {
      x[i] = at(loads + i * pixels);
#pragma GCC unroll 8
      for (Index j = 0; j < i; ++j) x[i] -= at(factors + packed(i, j) * pixels) * x[j];
    }
#pragma GCC unroll 8
    for (Index i = kRank - 1; i >= 0; --i) {
      x[i] *= at(factors + packed(i, i) * pixels);
#pragma GCC unroll 8
      for (Index j = i + 1; j < kRank; ++j) x[i] -= at(factors + packed(j, i) * pixels) * x[j];
      at(loads + i * pixels, x[i]);
    }
  });
  multiply(solution_, loads_, directions_.transpose());
  for (Index k = 0; k < gradient.cols(); ++k) {
    simd::forEach<float>(pixels, [z = solution_.col(k).data(), g = gradient.col(k).data(), free = gaps_.col(k).data(),
                                  scale = scales.data()](auto at) { at(z, at(scale) * (at(g) + at(free) * at(z))); });
  }
  return solution_;
}

}  // namespace dtnn
