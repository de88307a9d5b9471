#include "linalg/conjugate_gradient.h"

#include "kernels/vector.h"

namespace dtnn {

double minimizeOverGaps(Matrix<float>& x, const Matrix<float>& gaps, Quadratic& energy, Stopping stopping) {
  const Index count = x.size();
  Matrix<float> gradient(x.rows(), x.cols());
  Matrix<float> image(x.rows(), x.cols());
  float* const g = gradient.data();
  const float* const free = gaps.data();
  energy.slope(gradient, x);
  simd::forEach<float>(count, [=](auto at) { at(g, at(g) * at(free)); });

  Matrix<float> direction = energy.precondition(gradient);
  float* const p = direction.data();
  double norm = dot(g, p, count);
  // The floor stops it before the steps are lost in rounding or turn subnormal.
  const double enough = std::max(stopping.reduction * stopping.reduction * norm, 1e-20);
  double fall = 0;
  for (Index step = 1; norm > enough; ++step) {
    energy.apply(image, direction);
    const double curvature = dot(p, image.data(), count);
    if (!(curvature > 0)) break;
    const auto length = static_cast<float>(norm / curvature);
    fall += length * norm;
    addScaled(x.data(), -length, p, count);
    if (step >= stopping.steps) break;

    simd::forEach<float>(count, [=, q = image.data()](auto at) { at(g, at(g) - length * at(q) * at(free)); });
    const float* const z = energy.precondition(gradient).data();
    const double next = dot(g, z, count);
    simd::forEach<float>(count,
                         [=, carry = static_cast<float>(next / norm)](auto at) { at(p, at(z) + carry * at(p)); });
    norm = next;
  }
  return fall;
}

}  // namespace dtnn
