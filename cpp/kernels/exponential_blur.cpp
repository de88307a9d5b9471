#include "kernels/exponential_blur.h"

#include <cmath>
#include <vector>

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

// Along one contiguous line.
void blurLine(float* x, Index length, float decay) {
  const float gain = (1 - decay) * (1 - decay);
  float last = 0;
  for (Index i = 0; i < length; ++i) x[i] = last = x[i] + decay * last;
  last *= gain * decay / (1 - decay * decay);
  for (Index i = length - 1; i >= 0; --i) x[i] = last = gain * x[i] + decay * last;
}

constexpr Index kLines = 8;

// The same along eight, in two packs, since each step waits for the one before it. `across` has room for their entries.
[[gnu::noinline]] void blurLines(float* x, Index length, float decay, simd::Pack<float>* across) {
  using Pack = simd::Pack<float>;
  const float gain = (1 - decay) * (1 - decay);
  const Index whole = length / 4 * 4;
  const auto entries = [=](Index i, Index half) {
    const float* const at = x + i + 4 * half * length;
    return Pack{at[0], at[length], at[2 * length], at[3 * length]};
  };
  Pack last[2] = {};
  for (Index i = 0; i < whole; i += 4) {
    for (Index half = 0; half < 2; ++half) {
      Pack square[4];
      for (Index n = 0; n < 4; ++n) square[n] = simd::load(x + i + (4 * half + n) * length);
      simd::transpose(square);
      for (Index n = 0; n < 4; ++n) across[2 * (i + n) + half] = last[half] = square[n] + decay * last[half];
    }
  }
#pragma GCC unroll 1
  for (Index i = whole; i < length; ++i) {
    for (Index half = 0; half < 2; ++half) across[2 * i + half] = last[half] = entries(i, half) + decay * last[half];
  }
  for (Pack& beyond : last) beyond *= gain * decay / (1 - decay * decay);
#pragma GCC unroll 1
  for (Index i = length - 1; i >= whole; --i) {
    for (Index half = 0; half < 2; ++half) {
      last[half] = gain * across[2 * i + half] + decay * last[half];
      for (Index n = 0; n < 4; ++n) x[i + (4 * half + n) * length] = last[half][n];
    }
  }
  for (Index i = whole - 4; i >= 0; i -= 4) {
    for (Index half = 0; half < 2; ++half) {
      Pack square[4];
      for (Index n = 3; n >= 0; --n) square[n] = last[half] = gain * across[2 * (i + n) + half] + decay * last[half];
      simd::transpose(square);
      for (Index n = 0; n < 4; ++n) simd::store(x + i + (4 * half + n) * length, square[n]);
    }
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
    std::vector<simd::Pack<float>> across(lines >= kLines ? 2 * shape.rows : 0);
    for (; line + kLines <= lines; line += kLines) blurLines(x + line * shape.rows, shape.rows, decay, across.data());
    for (; line < lines; ++line) blurLine(x + line * shape.rows, shape.rows, decay);
  }
  if (shape.cols > 1 && widths[1] > 0) {
    for (Index k = 0; k < shape.depth; ++k)
      blurRuns(x + k * shape.pixels(), shape.rows, shape.cols, decayFor(widths[1]));
  }
  if (shape.depth > 1 && widths[2] > 0) blurRuns(x, shape.pixels(), shape.depth, decayFor(widths[2]));
}

}  // namespace dtnn
