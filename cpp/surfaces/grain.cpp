#include "surfaces/grain.h"

#include <cmath>

#include "kernels/vector.h"

namespace dtnn {
namespace {

// The grain is measured over this many pixels.
constexpr Index kLag = 5;

// No direction is taken to be more than about this many times as tense as another.
constexpr float kMostUneven = 25;

// The least-squares plane through the observations, less its mean. A ridge flattens it where they are few or in line.
Matrix<float> tiltOf(const Matrix<float>& values, const Matrix<float>& known) {
  constexpr double kRidge = 0.002;
  const Vector<float> down = Vector<float>::LinSpaced(values.rows(), -1, 1);
  const Vector<float> across = Vector<float>::LinSpaced(values.cols(), -1, 1);
  Eigen::Matrix4d moments = Eigen::Matrix4d::Zero();
  for (Index j = 0; j < values.cols(); j += 2) {
    for (Index i = j / 2 % 2; i < values.rows(); i += 2) {
      const Eigen::Vector4d sample(1, down(i), across(j), values(i, j));
      if (known(i, j) > 0) moments += sample * sample.transpose();
    }
  }
  const double count = moments(0, 0) + 1e-9;
  const auto covariance = [&](int a, int b) { return (moments(a, b) - moments(0, a) * moments(0, b) / count) / count; };
  const double a = covariance(1, 1) + kRidge;
  const double b = covariance(1, 2);
  const double c = covariance(2, 2) + kRidge;
  const auto slopeDown = static_cast<float>((c * covariance(1, 3) - b * covariance(2, 3)) / (a * c - b * b));
  const auto slopeAcross = static_cast<float>((a * covariance(2, 3) - b * covariance(1, 3)) / (a * c - b * b));
  Matrix<float> tilt(values.rows(), values.cols());
  for (Index j = 0; j < tilt.cols(); ++j) tilt.col(j) = slopeDown * down.array() + slopeAcross * across(j);
  return tilt;
}

// The mean squared difference of observations this far apart, or 0 if there are none.
float variogram(const Matrix<float>& values, const Matrix<float>& known, Direction direction) {
  const Index offset = kLag * (direction[0] + direction[1] * values.rows());
  const Index count = values.rows() - 2 * kLag;
  double total = 0;
  double pairs = 1e-9;
  for (Index j = 0; j + kLag < values.cols() && count > 0; j += 2) {
    const float* const x = &values(kLag, j);
    const float* const k = &known(kLag, j);
    pairs += dot(k, k + offset, count);
    total += simd::sum<float>(
        count, [=](auto at) { return at(k) * at(k + offset) * (at(x + offset) - at(x)) * (at(x + offset) - at(x)); });
  }
  return static_cast<float>(total / pairs);
}

// A membrane's variogram grows slowly with d^T A d, so its square stands for that. The tensions make up A's inverse.
Tensions tensionsOf(const Matrix<float>& values, const Matrix<float>& known) {
  Tensions metric{};
  for (std::size_t d = 0; d < metric.size(); ++d) {
    const float change = variogram(values, known, kTensionDirections[d]);
    if (!(change > 1e-12F)) return kEvenTensions;
    metric[d] = change * change;
  }
  const float scale = 2 / (metric[0] + metric[1]);
  const float down = std::max(scale * metric[1], 2 / kMostUneven);
  const float across = std::max(scale * metric[0], 2 / kMostUneven);
  const float lean = (metric[3] - metric[2]) / (metric[3] + metric[2]);
  const float diagonal = std::min(std::abs(lean), (1 - 2 / kMostUneven) * std::min(down, across));
  return {down - diagonal, across - diagonal, lean > 0 ? diagonal : 0, lean > 0 ? 0 : diagonal};
}

}  // namespace

void fillAlongGrain(Eigen::Map<Matrix<float>> plane, Eigen::Map<const Matrix<float>> gaps, Stopping stopping,
                    float fallback) {
  if (squaredNorm(gaps) == 0) return;
  const Matrix<float> known = 1 - gaps.array();
  const Matrix<float> tilt = tiltOf(plane, known);
  Matrix<float> rest = plane - tilt;
  fillPlane(reshaped(rest, rest.rows(), rest.cols()), gaps, Bending::kMembrane, stopping, fallback,
            tensionsOf(rest, known));
  plane = plane.cwiseProduct(known) + (rest + tilt).cwiseProduct(gaps);
}

}  // namespace dtnn
