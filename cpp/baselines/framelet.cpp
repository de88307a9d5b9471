#include "baselines/framelet.h"

#include <cmath>

#include "algebra/complex.h"
#include "support/fail.h"

namespace dtnn {
namespace {

// Column b holds the taps of sqrt(C(order, b)) ((1 + z) / 2)^(order - b) ((1 - z) / 2)^b. Column 0 is the low-pass.
Matrix<double> splineFilters(Index order) {
  Matrix<double> filters = zeros<double>(order + 1, order + 1);
  double binomial = 1;
  for (Index band = 0; band <= order; ++band) {
    filters(0, band) = std::sqrt(binomial);
    for (Index factor = 0; factor < order; ++factor) {
      const double sign = factor < band ? -1 : 1;
      for (Index tap = order; tap >= 0; --tap) {
        filters(tap, band) = (filters(tap, band) + (tap > 0 ? sign * filters(tap - 1, band) : 0)) / 2;
      }
    }
    binomial *= static_cast<double>(order - band) / static_cast<double>(band + 1);
  }
  return filters;
}

class Framelet final : public Transform {
 public:
  Framelet(Index depth, Index order, Index levels)
      : Transform((order * levels + 1) * depth, 0),
        depth_(depth),
        order_(order),
        levels_(levels),
        filters_(splineFilters(order)) {}

  void apply(Matrix<double>& coefficients, const Matrix<double>& tubes) const override {
    const Index pixels = tubes.rows();
    coefficients.setZero();
    Matrix<double> low = tubes;
    for (Index level = 0; level < levels_; ++level) {
      coefficients.leftCols(depth_).setZero();
      forEachTap(level, [&](Index slice, double weight, Index source) {
        addMultiple(&coefficients(0, slice), weight, &low(0, source), pixels);
      });
      low = coefficients.leftCols(depth_);
    }
  }

  void applyTransposed(Matrix<double>& tubes, const Matrix<double>& coefficients) const override {
    const Index pixels = tubes.rows();
    tubes = coefficients.leftCols(depth_);
    Matrix<double> low(pixels, depth_);
    for (Index level = levels_ - 1; level >= 0; --level) {
      low.swap(tubes);
      tubes.setZero();
      forEachTap(level, [&](Index slice, double weight, Index source) {
        addMultiple(&tubes(0, source), weight, (slice < depth_ ? low : coefficients).col(slice).data(), pixels);
      });
    }
  }

 private:
  // Calls body(slice of coefficients, weight, slice of the level's input). Low-pass slices come first at every level.
  template <typename Body>
  void forEachTap(Index level, Body body) const {
    const Index period = 2 * depth_;
    for (Index k = 0; k < depth_; ++k) {
      for (Index band = 0; band <= order_; ++band) {
        const Index slice = (band == 0 ? 0 : level * order_ + band) * depth_ + k;
        for (Index tap = 0; tap <= order_; ++tap) {
          const Index wrapped = ((k + (tap - order_ / 2) * (Index{1} << level)) % period + period) % period;
          if (filters_(tap, band) != 0)
            body(slice, filters_(tap, band), wrapped < depth_ ? wrapped : period - 1 - wrapped);
        }
      }
    }
  }

  Index depth_;
  Index order_;  // the number of high-pass filters
  Index levels_;
  Matrix<double> filters_;
};

}  // namespace

std::unique_ptr<Transform> frameletTransform(Index depth, Index degree, Index levels) {
  require(degree % 2 == 1 && levels >= 1 && levels <= 16, "A framelet has an odd degree and from 1 to 16 levels.");
  return std::make_unique<Framelet>(depth, degree + 1, levels);
}

// Without decimation, the coarse slices repeat one another. Unweighted, they outweigh the rest and flatten the answer.
NuclearModel frameletSlices(Shape shape, Index degree, Index levels) {
  constexpr double kLowPassWeight = 0.125;
  NuclearModel model = transformedSlices(shape, frameletTransform(shape.depth, degree, levels));
  for (Index slice = 0; slice < model.transform->slices; ++slice) {
    const Index band = slice / shape.depth;
    model.terms[slice].weight = band == 0 ? kLowPassWeight : 1 / static_cast<double>(1 << (band - 1) / (degree + 1));
  }
  return model;
}

}  // namespace dtnn
