#include "motion/alignment.h"

#include <cmath>

namespace dtnn {
namespace {

using simd::load;
using simd::total;
using Pack = simd::Pack<float>;

// A step this short, squared, is taken without a look at where it leads.
constexpr float kLastStep = 3e-4F;

}  // namespace

Level::Level(const Matrix<float>& brightness, const Matrix<float>& trust)
    : brightness_(trust.rows() + 2 * kMargin, trust.cols() + 2 * kMargin),
      trust_(zeros<float>(brightness_.rows(), brightness_.cols())) {
  const Index rows = trust.rows();
  for (Index j = -kMargin; j < trust.cols() + kMargin; ++j) {
    const Index within = std::clamp<Index>(j, 0, trust.cols() - 1);
    float* const column = &brightness_(kMargin, j + kMargin);
    simd::forEach<float>(rows, [=, from = &brightness(0, within)](auto at) { at(column, at(from)); });
    std::fill_n(column - kMargin, kMargin, column[0]);
    std::fill_n(column + rows, kMargin, column[rows - 1]);
    if (j != within) continue;
    simd::forEach<float>(rows,
                         [to = &trust_(kMargin, j + kMargin), from = &trust(0, j)](auto at) { at(to, at(from)); });
  }
}

PatchAligner::PatchAligner(const Level& from, const Level& to, Index row, Index col)
    : to_(to), corner_{static_cast<float>(row), static_cast<float>(col)} {
  const Index step = from.step();
  const float* x = from.brightness(row, col);
  const float* trusts = from.trust(row, col);
  Pack sums[4] = {};
#pragma GCC unroll 1
  for (Index n = 0; n < kEntries; n += kSide, x += step, trusts += step) {
    for (Index i = 0; i < kSide; i += 4) {
      const Pack value = load(x + i);
      const Pack trust = load(trusts + i);
      simd::store(values_ + n + i, value);
      simd::store(trust_ + n + i, trust);
      simd::store(down_ + n + i, (load(x + i + 1) - load(x + i - 1)) * 0.5F);
      simd::store(across_ + n + i, (load(x + i + step) - load(x + i - step)) * 0.5F);
      sums[0] += trust;
      sums[1] += trust * value;
      sums[2] += trust * value * value;
    }
  }
  const Pack totals = simd::totals(sums);
  const Pack means = totals / (totals[0] + 1e-6F);
  support_ = totals[0] / kEntries;
  contrast_ = std::max(means[2] - means[1] * means[1], 0.0F);
}

Fit PatchAligner::fitAt(Point move) {
  if (support_ < kLeastSupport) return {move, support_, 0, 0, 0, 0, {}};
  // A patch that goes further out than the margin is as good as one that lies in it.
  constexpr Point kToMargin{Level::kMargin, Level::kMargin};
  const Point last{static_cast<float>(to_.rows()) + Level::kMargin, static_cast<float>(to_.cols()) + Level::kMargin};
  const Split place(clamped((corner_ + move + kToMargin).twice(), last.twice()));
  const Index step = to_.step();
  const Index row = place.whole[0] - Level::kMargin;
  const Index col = place.whole[1] - Level::kMargin;
  const float* const otherTrust =
      to_.trust(row + static_cast<Index>(place.rest[0] > 0.5F), col + static_cast<Index>(place.rest[1] > 0.5F));
  const Pack down = simd::splat(place.rest[0]);
  const Pack across = simd::splat(place.rest[1]);

  enum { kError, kSquare, kDown, kAcross };
  Pack sums[4] = {};
  Pack weights{};
#pragma GCC unroll 1
  for (Index half = 0; half < kSide; half += 4) {
    const float* x = to_.brightness(row + half, col);
    const float* trust = otherTrust + half;
    Pack left = load(x) + (load(x + 1) - load(x)) * down;
#pragma GCC unroll 1
    for (Index n = half; n < kEntries; n += kSide, trust += step) {
      x += step;
      const Pack right = load(x) + (load(x + 1) - load(x)) * down;
      const Pack error = left + (right - left) * across - load(values_ + n);
      const Pack weight = simd::least(load(trust_ + n), load(trust));
      const Pack weighted = weight * error;
      weights += weight;
      sums[kError] += weighted;
      sums[kSquare] += weighted * error;
      sums[kDown] += weighted * load(down_ + n);
      sums[kAcross] += weighted * load(across_ + n);
      left = right;
    }
  }
  const float weight = total(weights);
  if (weight != slopes_.weight) findSlopes(otherTrust, weight);
  const Pack mean = simd::totals(sums) / (weight + 1e-6F);
  // Means are taken out of everything, so that a change of light is no motion.
  return {
      move,           weight / kEntries, std::max(mean[kSquare] - mean[kError] * mean[kError], 0.0F),    slopes_.rowRow,
      slopes_.rowCol, slopes_.colCol,    Point{mean[kDown], mean[kAcross]} - slopes_.mean * mean[kError]};
}

void PatchAligner::findSlopes(const float* otherTrust, float weight) {
  enum { kDown, kAcross, kDownDown, kAcrossAcross };
  Pack sums[4] = {};
  Pack mixed{};
  const Index step = to_.step();
#pragma GCC unroll 1
  for (Index n = 0; n < kEntries; n += kSide, otherTrust += step) {
    for (Index i = 0; i < kSide; i += 4) {
      const Pack own = simd::least(load(trust_ + n + i), load(otherTrust + i));
      const Pack down = load(down_ + n + i);
      const Pack across = load(across_ + n + i);
      sums[kDown] += own * down;
      sums[kAcross] += own * across;
      sums[kDownDown] += own * down * down;
      sums[kAcrossAcross] += own * across * across;
      mixed += own * down * across;
    }
  }
  const float share = 1 / (weight + 1e-6F);
  const Pack mean = simd::totals(sums) * share;
  slopes_ = {weight,
             {mean[kDown], mean[kAcross]},
             std::max(mean[kDownDown] - mean[kDown] * mean[kDown], 0.0F),
             total(mixed) * share - mean[kDown] * mean[kAcross],
             std::max(mean[kAcrossAcross] - mean[kAcross] * mean[kAcross], 0.0F)};
}

Fit PatchAligner::refine(Fit fit, Index steps) {
  for (; steps > 0 && fit.support >= kLeastSupport; --steps) {
    // The damping keeps a patch with one edge, or none, from sliding along it.
    const float damping = 0.02F * (fit.rowRow + fit.colCol) + 0.2F * fit.mismatch + 1e-8F;
    const float a = fit.rowRow + damping;
    const float c = fit.colCol + damping;
    const Point step = Point{fit.rowCol * fit.gradient.col - c * fit.gradient.row,
                             fit.rowCol * fit.gradient.row - a * fit.gradient.col} *
                       (1 / (a * c - fit.rowCol * fit.rowCol));
    if (step.squaredLength() < kLastStep) {
      fit.move = fit.move + step;
      break;
    }
    const Fit next = fitAt(fit.move + step);
    if (!(next.mismatch < fit.mismatch && next.support >= kLeastSupport)) break;
    fit = next;
  }
  return fit;
}

}  // namespace dtnn
