#include "motion/alignment.h"

#include <cmath>

namespace dtnn {
namespace {

using simd::load;
using simd::total;
using Pack = simd::Pack<float>;

// Copies a square of a plane. Beyond the borders it repeats them, times `outside`.
template <Index Side>
void copySquare(float* to, const Matrix<float>& plane, Index row, Index col, float outside) {
  Index rows[Side];
  float scales[Side];
  for (Index i = 0; i < Side; ++i) {
    rows[i] = std::clamp<Index>(row + i, 0, plane.rows() - 1);
    scales[i] = rows[i] == row + i ? 1 : outside;
  }
  for (Index j = col; j < col + Side; ++j) {
    const Index within = std::clamp<Index>(j, 0, plane.cols() - 1);
    const float* const column = plane.col(within).data();
    const float scale = within == j ? 1 : outside;
    for (Index i = 0; i < Side; ++i) *to++ = column[rows[i]] * scales[i] * scale;
  }
}

// A square of a level: the level's own memory if it lies inside, and otherwise a copy.
template <Index Side>
struct Square {
  const float* brightness;
  const float* trust;
  Index step;
  float spare[2][Side * Side];

  Square(const Level& level, Index row, Index col) {
    const Matrix<float>& plane = level.brightness;
    const bool inside = row >= 0 && col >= 0 && row + Side <= plane.rows() && col + Side <= plane.cols();
    brightness = inside ? &plane(row, col) : spare[0];
    trust = inside ? &level.trust(row, col) : spare[1];
    step = inside ? plane.rows() : Side;
    if (inside) return;
    copySquare<Side>(spare[0], plane, row, col, 1);
    copySquare<Side>(spare[1], level.trust, row, col, 0);
  }
};

}  // namespace

PatchAligner::PatchAligner(const Level& from, const Level& to, Index row, Index col)
    : to_(to), corner_{static_cast<float>(row), static_cast<float>(col)} {
  const Square<kSide + 2> square(from, row - 1, col - 1);
  Pack sums[3] = {};
  for (Index n = 0; n < kEntries; n += 4) {
    const Index offset = 1 + n % kSide + (1 + n / kSide) * square.step;
    const float* const x = square.brightness + offset;
    const Pack trust = load(square.trust + offset);
    simd::store(values_ + n, load(x));
    simd::store(trust_ + n, trust);
    simd::store(down_ + n, (load(x + 1) - load(x - 1)) * 0.5F);
    simd::store(across_ + n, (load(x + square.step) - load(x - square.step)) * 0.5F);
    sums[0] += trust;
    sums[1] += trust * load(x);
    sums[2] += trust * load(x) * load(x);
  }
  const float count = total(sums[0]) + 1e-6F;
  const float mean = total(sums[1]) / count;
  contrast_ = std::max(total(sums[2]) / count - mean * mean, 0.0F);
}

Fit PatchAligner::fitAt(Point move) const {
  const Point at = corner_ + move;
  const Point whole{std::floor(at.row), std::floor(at.col)};
  const Point part = at - whole;
  const Square<kSide + 1> square(to_, static_cast<Index>(whole.row), static_cast<Index>(whole.col));
  const Index step = square.step;
  const Index nearest = (part.row > 0.5F ? 1 : 0) + (part.col > 0.5F ? step : 0);

  enum { kW, kE, kEE, kD, kA, kDD, kDA, kAA, kDE, kAE, kSums };
  Pack sums[kSums] = {};
  for (Index n = 0; n < kEntries; n += 4) {
    const Index offset = n % kSide + n / kSide * step;
    const float* const x = square.brightness + offset;
    const Pack left = load(x) + (load(x + 1) - load(x)) * part.row;
    const Pack right = load(x + step) + (load(x + step + 1) - load(x + step)) * part.row;
    const Pack error = left + (right - left) * part.col - load(values_ + n);
    const Pack weight = simd::least(load(trust_ + n), load(square.trust + offset + nearest));
    const Pack down = weight * load(down_ + n);
    const Pack across = weight * load(across_ + n);
    sums[kW] += weight;
    sums[kE] += weight * error;
    sums[kEE] += weight * error * error;
    sums[kD] += down;
    sums[kA] += across;
    sums[kDD] += down * load(down_ + n);
    sums[kDA] += down * load(across_ + n);
    sums[kAA] += across * load(across_ + n);
    sums[kDE] += down * error;
    sums[kAE] += across * error;
  }
  const float weight = total(sums[kW]);
  float mean[kSums];
  for (int s = 0; s < kSums; ++s) mean[s] = total(sums[s]) / (weight + 1e-6F);
  // Means are taken out of everything, so that a change of light is no motion.
  return {move,
          weight / kEntries,
          std::max(mean[kEE] - mean[kE] * mean[kE], 0.0F),
          std::max(mean[kDD] - mean[kD] * mean[kD], 0.0F),
          mean[kDA] - mean[kD] * mean[kA],
          std::max(mean[kAA] - mean[kA] * mean[kA], 0.0F),
          {mean[kDE] - mean[kD] * mean[kE], mean[kAE] - mean[kA] * mean[kE]}};
}

Fit PatchAligner::refine(Fit fit, Index steps) const {
  for (; steps > 0 && fit.support >= kLeastSupport; --steps) {
    // The damping keeps a patch with one edge, or none, from sliding along it.
    const float damping = 0.02F * (fit.rowRow + fit.colCol) + 0.2F * fit.mismatch + 1e-8F;
    const float a = fit.rowRow + damping;
    const float c = fit.colCol + damping;
    const Point step = Point{fit.rowCol * fit.gradient.col - c * fit.gradient.row,
                             fit.rowCol * fit.gradient.row - a * fit.gradient.col} *
                       (1 / (a * c - fit.rowCol * fit.rowCol));
    const Fit next = fitAt(fit.move + step);
    if (!(next.mismatch < fit.mismatch && next.support >= kLeastSupport)) break;
    fit = next;
    if (step.squaredLength() < 4e-4F) break;
  }
  return fit;
}

}  // namespace dtnn
