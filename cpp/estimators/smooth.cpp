#include "estimators/smooth.h"

#include <algorithm>

#include "kernels/vector.h"
#include "linalg/conjugate_gradient.h"

namespace dtnn {
namespace {

// The distance to a known entry where there is none. Its inverse is small enough to count for nothing.
constexpr float kFar = 1e30F;

// Walks every line along an axis in one direction, and calls visit(at, first, last, nearness) at each step: the
// position is `at` from the index `first`, `last` is the last known value, and `nearness` 1 over the distance to it.
// Gaps fall at random, so there is no branch on them. Lines that lie side by side in memory go a pack at a time.
template <typename Visit>
void sweep(const Observed<float>& grid, const float* values, const float* unknown, int axis, bool backwards,
           Visit visit) {
  const Shape shape = grid.shape;
  const Index width = axis == 0 ? 1 : axis == 1 ? shape.rows : shape.pixels();
  const Index length = axis == 0 ? shape.rows : axis == 1 ? shape.cols : shape.depth / grid.channels;
  const Index step = backwards ? -width : width;
  std::vector<float> onwards(length + 1, 1);  // with this many entries left, the distance to the next one
  for (Index i = 1; i < length; ++i) onwards[backwards ? i + 1 : length - i + 1] = grid.spacing.between(axis, i - 1, i);
  for (Index start = backwards ? (length - 1) * width : 0; start < shape.size() && length > 1;
       start += width * length) {
    simd::forEachNarrow<float>(width, [=, steps = onwards.data()](auto at) {
      decltype(at(values)) last{};
      auto distance = last + kFar;
      for (Index first = start, left = length; left > 0; --left, first += step) {
        const auto value = at(values + first);
        const auto gap = at(unknown + first);
        visit(at, first, last, 1 / distance);
        last = gap * last + (1 - gap) * value;
        distance = gap * distance + steps[left];
      }
    });
  }
}

// The mean squared difference of neighbours, or 0 if no line has two observations. Pairs that are further apart stand
// in, as steps of a random walk, where adjacent ones are scarce.
double roughness(const Observed<float>& observed, int axis) {
  const float* const values = observed.values.data();
  const float* const gaps = observed.gaps.data();
  Matrix<float> terms = zeros<float>(observed.shape.size(), 2);
  float* const weights = terms.col(0).data();
  float* const squares = terms.col(1).data();
  sweep(observed, values, gaps, axis, false, [=](auto at, Index first, auto last, auto nearness) {
    const auto difference = at(values + first) - last;
    at(weights + first, (1 - at(gaps + first)) * (nearness * nearness) * (nearness * nearness));
    at(squares + first, (nearness + 1e-9F) * (difference * difference + 1e-12F));
  });
  const double total = simd::sum<float>(terms.rows(), [=](auto at) { return at(weights); });
  return total > 0 ? dot(weights, squares, terms.rows()) / total : 0;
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
    Matrix<float> totals = zeros<float>(estimate.size(), 2);
    float* const trust = totals.col(0).data();
    float* const sum = totals.col(1).data();
    for (int way = 0; way < 6; ++way) {
      sweep(observed, estimate.data(), unknown.data(), way / 2, way % 2 == 1,
            [=, weight = weights[way / 2]](auto at, Index first, auto last, auto nearness) {
              at(trust + first, at(trust + first) + weight * nearness);
              at(sum + first, at(sum + first) + weight * nearness * last);
            });
    }
    simd::forEach<float>(estimate.size(), [=, x = estimate.data(), gaps = unknown.data()](auto at) {
      using Value = decltype(at(x));
      const Value reached = at(trust) > 1e-20F ? at(gaps) : Value{};
      at(x, at(x) + reached * at(sum) / (at(trust) + 1e-25F));
      at(gaps, at(gaps) - reached);
    });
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
  laplacian.weighByTime(observed.spacing);
  minimizeCurvature(estimate, observed.gaps, laplacian, stopping);
}

}  // namespace dtnn
