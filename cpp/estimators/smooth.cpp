#include "estimators/smooth.h"

#include <algorithm>

#include "kernels/vector.h"
#include "linalg/conjugate_gradient.h"
#include "support/lines.h"

namespace dtnn {
namespace {

// Calls visit(line, before, after) for each two successive known positions of each line. The ends of a line come as
// -1 and its length.
template <typename Visit>
void forEachSpan(const Observed<float>& observed, const Matrix<float>& unknown, int axis, Visit visit) {
  forEachLine(observed.shape, observed.channels, axis, [&](Line line) {
    Index before = -1;
    for (Index after = 0; after < line.length; ++after) {
      if (unknown(line[after]) != 0) continue;
      visit(line, before, after);
      before = after;
    }
    if (before >= 0) visit(line, before, line.length);
  });
}

// The mean squared difference of neighbours, or 0 if no line has two observations. Pairs that are further apart stand
// in, as steps of a random walk, where adjacent ones are scarce.
double roughness(const Observed<float>& observed, int axis) {
  double sum = 0;
  double total = 0;
  forEachSpan(observed, observed.gaps, axis, [&](Line line, Index before, Index after) {
    if (before < 0 || after == line.length) return;
    const float nearness = 1 / static_cast<float>(after - before);
    const float difference = observed.values(line[after]) - observed.values(line[before]);
    const float weight = (nearness * nearness) * (nearness * nearness);
    sum += weight * nearness * difference * difference;
    total += weight;
  });
  return total > 0 ? sum / total + 1e-12 : 0;
}

class Curvature final : public Quadratic {
 public:
  explicit Curvature(Laplacian& laplacian) : laplacian_(laplacian) {}

  void apply(Matrix<float>& out, const Matrix<float>& in) override {
    laplacian_.applyPolynomial(out.data(), in.data(), {0, 0, 1});
  }

 private:
  Laplacian& laplacian_;
};

}  // namespace

AxisWeights axisWeights(const Observed<float>& observed) {
  const std::array<double, 3> rough{roughness(observed, 0), roughness(observed, 1), roughness(observed, 2)};
  const double roughest = std::max({rough[0], rough[1], rough[2], 1e-12});
  // The cap keeps an axis along which nothing changes from drowning the others in float32.
  const auto weight = [&](int axis) {
    return static_cast<float>(rough[axis] > 0 ? std::min(roughest / rough[axis], 3e4) : 1);
  };
  const float total = weight(0) + weight(1) + weight(2);
  return {weight(0) / total, weight(1) / total, weight(2) / total};
}

Matrix<float> interpolate(const Observed<float>& observed, const AxisWeights& weights, float fallback) {
  Matrix<float> estimate = observed.values;
  Matrix<float> unknown = observed.gaps;
  // An entry with no observation on any of its three lines is reached by a later pass.
  for (int pass = 0; pass < 3 && squaredNorm(unknown) > 0; ++pass) {
    Matrix<float> trust = Matrix<float>::Zero(estimate.rows(), estimate.cols());
    for (int axis = 0; axis < 3; ++axis) {
      forEachSpan(observed, unknown, axis, [&](Line line, Index before, Index after) {
        if (after - before == 1) return;
        const float left = before >= 0 ? estimate(line[before]) : 0;
        const float right = after < line.length ? estimate(line[after]) : 0;
        const float leftWeight = before >= 0 ? weights[axis] : 0;
        const float rightWeight = after < line.length ? weights[axis] : 0;
        for (Index i = before + 1; i < after; ++i) {
          const float fromLeft = leftWeight / static_cast<float>(i - before);
          const float fromRight = rightWeight / static_cast<float>(after - i);
          estimate(line[i]) += fromLeft * left + fromRight * right;
          trust(line[i]) += fromLeft + fromRight;
        }
      });
    }
    for (Index i = 0; i < estimate.size(); ++i) {
      estimate(i) /= trust(i) > 0 ? trust(i) : 1;
      unknown(i) = trust(i) > 0 ? 0 : unknown(i);
    }
  }
  if (squaredNorm(unknown) > 0) {  // whole channels, or everything
    const auto known = static_cast<float>(static_cast<double>(unknown.size()) - squaredNorm(unknown));
    addScaled(estimate.data(), known > 0 ? estimate.sum() / known : fallback, unknown.data(), unknown.size());
  }
  return estimate;
}

void minimizeCurvature(Matrix<float>& estimate, const Matrix<float>& gaps, Laplacian& laplacian, Stopping stopping) {
  Curvature energy(laplacian);
  minimizeOverGaps(estimate, gaps, energy, stopping);
}

void smooth(Matrix<float>& estimate, const Observed<float>& observed, const AxisWeights& weights, Stopping stopping) {
  Laplacian laplacian(observed.shape, observed.channels);
  laplacian.connect({1, 0, 0}, weights[0]);
  laplacian.connect({0, 1, 0}, weights[1]);
  laplacian.connect({0, 0, 1}, weights[2]);
  minimizeCurvature(estimate, observed.gaps, laplacian, stopping);
}

}  // namespace dtnn
