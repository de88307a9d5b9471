#include "surfaces/blur.h"

#include <cmath>

#include "kernels/exponential_blur.h"
#include "kernels/vector.h"
#include "support/power.h"

namespace dtnn {
namespace {

// How much smoother the offsets between channels are than their detail.
constexpr float kOffsetWidth = 2.5F;
constexpr int kSharingRounds = 3;

// The same two-sided exponential as the kernel's, but for a factor, across slices at uneven times.
void blurInTime(float* x, Shape shape, const Spacing& spacing, float width) {
  constexpr float kDecay = 0.243F;  // over one standard deviation: exp(-sqrt(2))
  const Index pixels = shape.pixels();
  const auto decayAfter = [&](Index k) {
    return raised(kDecay, std::min(spacing.between(2, k, k + 1) / width, 12.0F));
  };
  for (Index k = 1; k < shape.depth; ++k) addScaled(x + k * pixels, decayAfter(k - 1), x + (k - 1) * pixels, pixels);
  for (Index k = shape.depth - 2; k >= 0; --k) {
    simd::forEachNarrow<float>(pixels, [=, own = x + k * pixels, decay = decayAfter(k)](auto at) {
      at(own, (1 - decay * decay) * at(own) + decay * at(own + pixels));
    });
  }
}

// Blurs `sums` and `counts`, and returns their ratio.
Vector<float> meanAround(Vector<float> sums, Vector<float> counts, const Observed<float>& observed,
                         std::array<float, 3> widths, float fallback) {
  // A trace of the fallback everywhere is the answer out of reach of any observation, and keeps the tails from turning
  // subnormal.
  constexpr float kTrace = 1e-12F;
  simd::forEach<float>(sums.size(), [=, sum = sums.data(), count = counts.data()](auto at) {
    at(sum, at(sum) + kTrace * fallback);
    at(count, at(count) + kTrace);
  });
  const float inTime = observed.spacing.axis == 2 ? std::exchange(widths[2], 0) : 0;
  for (float* const x : {sums.data(), counts.data()}) {
    blurExponentially(x, observed.channelShape(), widths);
    if (inTime > 0) blurInTime(x, observed.channelShape(), observed.spacing, inTime);
  }
  simd::forEach<float>(sums.size(),
                       [sum = sums.data(), count = counts.data()](auto at) { at(sum, at(sum) / at(count)); });
  return sums;
}

}  // namespace

Matrix<float> blurObservations(const Observed<float>& observed, std::array<float, 3> widths, bool sharesDetail,
                               float fallback) {
  const Index channels = observed.channels;
  const Shape shape{observed.shape.rows, observed.shape.cols, observed.shape.depth / channels};
  const auto values = reshaped(observed.values, shape.size(), channels);
  const Matrix<float> known = 1 - reshaped(observed.gaps, shape.size(), channels).array();
  Matrix<float> estimate = zeros<float>(shape.size(), channels);
  if (channels == 1 || !sharesDetail) {
    for (Index c = 0; c < channels; ++c)
      estimate.col(c) = meanAround(values.col(c), known.col(c), observed, widths, fallback);
  } else {
    const float pooled = 1 / std::sqrt(static_cast<float>(channels));
    const auto scaled = [&](float factor) {
      return std::array<float, 3>{factor * widths[0], factor * widths[1], factor * widths[2]};
    };
    Vector<float> detail = Vector<float>::Constant(shape.size(), fallback);
    for (int round = 0; round < kSharingRounds; ++round) {
      Vector<float> sums = zeros<float>(shape.size());
      for (Index c = 0; c < channels; ++c) {
        const float width = round == 0 ? 4 * kOffsetWidth : kOffsetWidth;
        estimate.col(c) =
            meanAround(values.col(c) - known.col(c).cwiseProduct(detail), known.col(c), observed, scaled(width), 0);
        sums += values.col(c) - known.col(c).cwiseProduct(estimate.col(c));
      }
      // The offsets are fitted to a wider detail than the last, which would leave nothing of the observations.
      detail = meanAround(sums, known.rowwise().sum(), observed,
                          scaled(round + 1 < kSharingRounds ? kOffsetWidth : pooled), fallback);
    }
    estimate.colwise() += detail;
  }
  return observed.filledWith(reshaped(estimate, observed.values.rows(), observed.values.cols()));
}

}  // namespace dtnn
