#include "motion/between.h"

#include <cmath>

#include "kernels/exponential_blur.h"

namespace dtnn {
namespace {

// Each flow is also tried as it is this many pixels away, since near the edge of a moving thing it is uncertain on
// which side a pixel lies.
constexpr float kAside = 5;
constexpr Point kOffsets[] = {{0, 0}, {-kAside, 0}, {kAside, 0}, {0, -kAside}, {0, kAside}};

// The width over which the two frames' disagreement is averaged, and the least that counts.
constexpr float kWindow = 2.5F;
constexpr float kLeastDisagreement = 2e-5F;

}  // namespace

// Every candidate for the motion gives a picture. They are averaged by how well the two frames agree under each.
void fillBetween(const Clip& clip, const Span& span, Index frame) {
  const Index pixels = clip.shape.pixels();
  const Spacing& spacing = clip.holes.spacing;
  const float done = spacing.between(2, span.first, frame) / spacing.between(2, span.first, span.last);
  Matrix<float> sums = zeros<float>(4, pixels);
  Vector<float> weights = zeros<float>(pixels);
  Vector<float> mismatches = zeros<float>(pixels);
  Matrix<float> colours(4, pixels);
  Vector<float> disagreement(pixels);
  for (const bool forwards : {true, false}) {
    const Flow& flow = forwards ? span.forward : span.backward;
    for (const Point offset : kOffsets) {
      for (Index p = 0; p < pixels; ++p) {
        const Point point = clip.pointOf(p);
        // The flow is known at the pixels of its own frame, so it is read where this pixel was there.
        const Point origin = point - flow.at(point).move * (forwards ? done : 1 - done);
        const Point move = flow.at(origin + offset).move * (forwards ? 1.0F : -1.0F);
        const Point before = point - move * done;
        const Point after = point + move * (1 - done);
        const simd::Pack<float> first = clip.colourAt(before, span.first);
        const simd::Pack<float> change = clip.colourAt(after, span.last) - first;
        const bool seenByBoth = clip.contains(before) == clip.contains(after);
        simd::store(&colours(0, p), first + change * (seenByBoth ? done : clip.contains(after) ? 1 : 0));
        disagreement(p) = simd::total(change * change) / static_cast<float>(clip.channels) + kLeastDisagreement;
      }
      blurExponentially(disagreement.data(), {clip.shape.rows, clip.shape.cols, 1}, {kWindow, kWindow, 0});
      for (Index p = 0; p < pixels; ++p) {
        const float weight = 1 / (disagreement(p) * disagreement(p));
        simd::store(&sums(0, p), simd::load(&sums(0, p)) + simd::load(&colours(0, p)) * weight);
        weights(p) += weight;
        mismatches(p) += weight * disagreement(p);
      }
    }
  }
  for (Index p = 0; p < pixels; ++p) clip.setVariance(p, frame, done * (1 - done) * mismatches(p) / weights(p));
  for (Index c = 0; c < clip.channels; ++c) {
    const auto gaps = clip.gaps(frame, c);
    float* const plane = clip.plane(frame, c);
    for (Index p = 0; p < pixels; ++p) plane[p] += gaps(p) * (sums(c, p) / weights(p) - plane[p]);
  }
}

}  // namespace dtnn
