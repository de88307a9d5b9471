#include "trust/features.h"

#include <array>
#include <cstdint>

#include "kernels/exponential_blur.h"

namespace dtnn {
namespace {

using Pack = simd::Pack<float>;
using Widths = std::array<float, 3>;

// Differences below this share of the spread are all as good as none.
constexpr float kCalm = 2e-3F;

// Keeps the tails of a blur from turning subnormal, and is the density out of reach of any observation.
constexpr float kTrace = 1e-15F;

// The natural logarithm to within 0.005, from the bits of a positive float.
inline Pack roughLog(Pack x) {
  const auto bits = (simd::Pack<std::int32_t>)x;
  const Pack mantissa = (Pack)((bits & 0x7FFFFF) | 0x3F800000) - 1;
  return 0.693147F * (__builtin_convertvector((bits >> 23) - 127, Pack) + mantissa * (1.3466F - 0.3466F * mantissa));
}

inline float roughLog(float x) { return roughLog(simd::splat(x))[0]; }

// Adds the sizes of the first and second differences along an axis. The ends of a line take their neighbours'.
[[gnu::noinline]] void addDifferences(float* slope, float* curvature, const float* x, Shape shape, int axis) {
  const Index step = axis == 0 ? 1 : axis == 1 ? shape.rows : shape.pixels();
  const Index length = axis == 0 ? shape.rows : axis == 1 ? shape.cols : shape.depth;
  if (length < 3) return;
  const auto add = [=](Index to, Index from, Index count) {
    simd::forEach<float>(count, [=, centre = x + from](auto at) {
      const auto before = at(centre) - at(centre - step);
      const auto after = at(centre + step) - at(centre);
      at(slope + to, at(slope + to) + simd::magnitude(before + after));
      at(curvature + to, at(curvature + to) + simd::magnitude(after - before));
    });
  };
  for (Index first = 0; first < shape.size(); first += step * length) {
    add(first, first + step, step);
    add(first + step, first + step, step * (length - 2));
    add(first + step * (length - 1), first + step * (length - 2), step);
  }
}

class Features {
 public:
  Features(const Observed<float>& observed, float spread, const std::function<void(Feature, const float*)>& use)
      : observed_(observed), count_(observed.gaps.size()), floor_(kCalm * spread + 1e-9F), use_(use), work_(count_) {}

  // The share of observations around each entry.
  [[nodiscard]] Vector<float> density(Widths widths) const {
    Vector<float> known(count_);
    simd::forEach<float>(count_,
                         [to = known.data(), gaps = observed_.gaps.data()](auto at) { at(to, 1 - at(gaps) + kTrace); });
    blur(known.data(), widths);
    return known;
  }

  void giveMeanAtObservations(Feature feature, const Vector<float>& values, const Vector<float>& density,
                              Widths widths) {
    float* const work = work_.data();
    simd::forEach<float>(count_, [=, x = values.data(), gaps = observed_.gaps.data()](auto at) {
      at(work, (1 - at(gaps) + kTrace) * (at(x) + kTrace));
    });
    blur(work, widths);
    give(feature, [=, total = density.data(), floor = floor_](auto at) { return at(work) / at(total) + floor; });
  }

  void giveBlurred(Feature feature, Vector<float> values, Widths widths) {
    simd::forEach<float>(count_, [x = values.data(), floor = floor_](auto at) { at(x, at(x) + floor); });
    blur(values.data(), widths);
    give(feature, [x = values.data()](auto at) { return at(x); });
  }

  void giveOnes() {
    simd::forEach<float>(count_, [x = work_.data()](auto at) { at(x, decltype(at(x)){} + 1); });
    use_(kOne, work_.data());
  }

  // The density falls exponentially with the distance.
  void giveDistance(Feature feature, const Vector<float>& density) {
    give(feature, [known = density.data()](auto at) { return 0.5F - roughLog(at(known)); });
  }

  template <typename Value>
  void give(Feature feature, Value value) {
    simd::forEachNarrow<float>(count_, [=, work = work_.data()](auto at) { at(work, roughLog(value(at))); });
    use_(feature, work_.data());
  }

 private:
  void blur(float* x, Widths widths) const {
    const Shape shape = observed_.channelShape();
    for (Index c = 0; c < observed_.channels; ++c) blurExponentially(x + c * shape.size(), shape, widths);
  }

  const Observed<float>& observed_;
  Index count_;
  float floor_;
  const std::function<void(Feature, const float*)>& use_;
  Vector<float> work_;
};

}  // namespace

void forEachFeature(const Matrix<float>& estimate, const Observed<float>& observed, const Matrix<float>& variance,
                    float spread, const std::function<void(Feature, const float*)>& use) {
  constexpr Widths kClosest{0.7F, 0.7F, 0.5F};
  constexpr Widths kNear{1.5F, 1.5F, 0.7F};
  constexpr Widths kWide{6, 6, 0};
  const Shape shape = observed.channelShape();
  const Index count = estimate.size();
  Features features(observed, spread, use);
  features.giveOnes();

  const Vector<float> near = features.density(kNear);
  const Vector<float> wide = features.density(kWide);
  for (const bool inPlane : {true, false}) {
    if (!inPlane && shape.depth < 3) continue;
    Vector<float> slope = zeros<float>(count);
    Vector<float> curvature = zeros<float>(count);
    for (Index first = 0; first < count; first += shape.size()) {
      for (int axis = inPlane ? 0 : 2; axis < (inPlane ? 2 : 3); ++axis)
        addDifferences(slope.data() + first, curvature.data() + first, estimate.data() + first, shape, axis);
    }
    features.giveMeanAtObservations(inPlane ? kPlaneRoughness : kDepthRoughness, curvature, near, kNear);
    features.giveMeanAtObservations(inPlane ? kWidePlaneRoughness : kWideDepthRoughness, curvature, wide, kWide);
    features.giveBlurred(inPlane ? kPlaneSlope : kDepthSlope, std::move(slope), kClosest);
    if (inPlane) features.giveBlurred(kPlaneCurvature, std::move(curvature), kClosest);
    features.giveDistance(inPlane ? kPlaneDistance : kDepthDistance,
                          features.density(inPlane ? Widths{2, 2, 0} : Widths{0, 0, 1.5F}));
  }
  features.give(kLevel, [x = estimate.data(), floor = 0.05F * spread + 1e-9F](auto at) {
    return simd::magnitude(at(x)) + floor;
  });
  if (variance.size() == 0) return;
  features.give(kVariance, [x = variance.data()](auto at) { return at(x) + 1e-7F; });
  const Vector<float> residuals = variance.reshaped().cwiseSqrt();
  features.giveMeanAtObservations(kResidual, residuals, near, kNear);
  features.giveMeanAtObservations(kWideResidual, residuals, wide, kWide);
}

}  // namespace dtnn
