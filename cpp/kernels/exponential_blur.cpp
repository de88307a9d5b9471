#include "kernels/exponential_blur.h"

#include <cmath>

#include "kernels/simd.h"

namespace dtnn {
namespace {

// Along `length` runs of `width` entries that lie side by side.
[[gnu::noinline]] void blurRuns(float* x, Index width, Index length, float decay) {
  const auto follow = [=](float* run, const float* last, float own, float other) {
    simd::forEach<float>(width, [=](auto at) { at(run, own * at(run) + other * at(last)); });
  };
  const float gain = (1 - decay) * (1 - decay);
  for (Index i = 1; i < length; ++i) follow(x + i * width, x + (i - 1) * width, 1, decay);
  float* const end = x + (length - 1) * width;
  follow(end, end, gain / (1 - decay * decay), 0);
  for (Index i = length - 2; i >= 0; --i) follow(x + i * width, x + (i + 1) * width, gain, decay);
}

// Along contiguous lines. Several go at once, since each step waits for the one before it.
template <int Lines>
[[gnu::noinline]] void blurLines(float* x, Index length, float decay) {
  const float gain = (1 - decay) * (1 - decay);
  float last[Lines] = {};
  for (Index i = 0; i < length; ++i) {
    for (int n = 0; n < Lines; ++n) x[i + n * length] = last[n] = x[i + n * length] + decay * last[n];
  }
  for (float& beyond : last) beyond *= gain * decay / (1 - decay * decay);
  for (Index i = length - 1; i >= 0; --i) {
    for (int n = 0; n < Lines; ++n) x[i + n * length] = last[n] = gain * x[i + n * length] + decay * last[n];
  }
}

// The kernel decay^|i| has the variance 2 decay / (1 - decay)^2.
float decayFor(float width) {
  const float variance = width * width;
  return variance / (variance + 1 + std::sqrt(2 * variance + 1));
}

}  // namespace

void blurExponentially(float* x, Shape shape, std::array<float, 3> widths) {
  if (shape.rows > 1 && widths[0] > 0) {
    const Index lines = shape.cols * shape.depth;
    const float decay = decayFor(widths[0]);
    Index line = 0;
    for (; line + 4 <= lines; line += 4) blurLines<4>(x + line * shape.rows, shape.rows, decay);
    for (; line < lines; ++line) blurLines<1>(x + line * shape.rows, shape.rows, decay);
  }
  if (shape.cols > 1 && widths[1] > 0) {
    for (Index k = 0; k < shape.depth; ++k)
      blurRuns(x + k * shape.pixels(), shape.rows, shape.cols, decayFor(widths[1]));
  }
  if (shape.depth > 1 && widths[2] > 0) blurRuns(x, shape.pixels(), shape.depth, decayFor(widths[2]));
}

}  // namespace dtnn
