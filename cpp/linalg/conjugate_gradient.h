#pragma once

#include "kernels/vector.h"

namespace dtnn {

// Minimises x^T A x over the entries of x where `gaps` is 1, starting from x. `apply(out, in)` sets out = A in, for a
// symmetric positive semidefinite A. It stops early once the gradient is lost in the rounding of float32.
template <typename Apply>
void minimizeOverGaps(Matrix<float>& x, const Matrix<float>& gaps, Index steps, Apply apply) {
  const Index count = x.size();
  Matrix<float> gradient(x.rows(), x.cols());
  Matrix<float> image(x.rows(), x.cols());
  apply(gradient, x);
  float* const g = gradient.data();
  const float* const free = gaps.data();
  double norm = simd::sum<float>(count, [=](auto at) {
    const auto value = at(g) * at(free);
    at(g, value);
    return value * value;
  });
  Matrix<float> direction = gradient;
  const double enough = std::max(1e-10 * norm, 1e-24);

  for (Index step = 0; step < steps && norm > enough; ++step) {
    apply(image, direction);
    float* const p = direction.data();
    const float* const q = image.data();
    const double curvature = dot(p, q, count);
    if (!(curvature > 0)) break;
    const auto length = static_cast<float>(norm / curvature);
    const double next = simd::sum<float>(count, [=](auto at) {
      const auto value = at(g) - length * at(q) * at(free);
      at(g, value);
      return value * value;
    });
    simd::forEach<float>(count, [=, estimate = x.data(), carry = static_cast<float>(next / norm)](auto at) {
      const auto last = at(p);
      at(estimate, at(estimate) - length * last);
      at(p, at(g) + carry * last);
    });
    norm = next;
  }
}

}  // namespace dtnn
