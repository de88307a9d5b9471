#include "series/regression.h"

#include <algorithm>
#include <cmath>

#include "kernels/multiply.h"
#include "kernels/simd.h"
#include "linalg/cholesky.h"

namespace dtnn {
namespace {

constexpr Index kBlock = 256;
// A longer table is sampled in blocks: more rows would not change a few dozen coefficients.
constexpr Index kMostBlocks = 48;
// The share of the moments that each new version of the table replaces. The first, whose gaps are only interpolated,
// is replaced wholly.
constexpr double kRenewal = 0.6;
// Ridges, for regressors of unit norm. The least stands for the rounding of float32 moments.
constexpr double kLeastRidge = 1e-6;
constexpr double kPruned = 1e3;

void addTap(std::vector<Tap>& taps, Index column, Index lag, double weight) {
  for (Tap& tap : taps) {
    if (tap.column != column || tap.lag != lag) continue;
    tap.weight += static_cast<float>(weight);
    return;
  }
  taps.push_back({column, lag, static_cast<float>(weight)});
}

}  // namespace

Regression::Regression(Term target, std::vector<Term> regressors, Index certain)
    : terms_(std::move(regressors)), certain_(certain) {
  terms_.push_back(target);
}

void Regression::observe(const Matrix<float>& table, const float* scales, Index first, Index end) {
  const auto size = static_cast<Index>(terms_.size());
  std::vector<Index> starts;
  for (Index start = first; start < end; start += kBlock) {
    const auto isUsed = [](float scale) { return scale > 0; };
    if (std::any_of(scales + start, scales + std::min(start + kBlock, end), isUsed)) starts.push_back(start);
  }
  const auto available = static_cast<Index>(starts.size());
  const Index blocks = std::min(available, kMostBlocks);

  Matrix<double> moments = zeros<double>(size, size);
  Matrix<float> design(kBlock, size);
  count_ = 0;
  for (Index block = 0; block < blocks; ++block) {
    const Index start = starts[block * available / blocks];
    const Index rows = std::min(kBlock, end - start);
    const float* scale = scales + start;
    for (Index k = 0; k < size; ++k) {
      const Term& term = terms_[k];
      const float* plus = &table(start - term.lag, term.column);
      const float* minus = &table(start - term.lessLag.value_or(0), term.column);
      simd::forEach<float>(rows, [=, sign = term.lessLag ? 1.0F : 0.0F, to = &design(0, k)](auto at) {
        at(to, (at(plus) - sign * at(minus)) * at(scale));
      });
    }
    moments += gram(design.topRows(rows)).cast<double>();
    for (Index row = 0; row < rows; ++row) count_ += scale[row] > 0 ? 1 : 0;
  }
  if (++versions_ > 2) moments = kRenewal * moments + (1 - kRenewal) * moments_;
  moments_ = std::move(moments);
}

// MacKay's fixed-point updates, on regressors and a target of unit norm.
Vector<double> Regression::coefficients() const {
  constexpr int kUpdates = 8;
  // The evidence alone keeps a third of the regressors that are pure noise. This asks for a little more.
  constexpr double kCaution = 1.5;
  const Index target = moments_.rows() - 1;
  Vector<double> norm(target + 1);
  Matrix<double> cosine = moments_;
  for (Index k = 0; k <= target; ++k) norm(k) = std::sqrt(moments_(k, k));
  for (Index b = 0; b <= target; ++b) {
    for (Index a = 0; a <= target; ++a) cosine(a, b) /= norm(a) * norm(b);
  }
  Vector<double> result = zeros<double>(target);
  Vector<double> ridges(target);
  for (Index k = 0; k < target; ++k) {
    ridges(k) = !(norm(k) * norm(target) > 0) ? kPruned
                : k < certain_                ? kLeastRidge
                                              : static_cast<double>(target) / count_;
  }
  for (int update = 0; update < kUpdates; ++update) {
    std::vector<Index> kept;
    for (Index k = 0; k < target; ++k) {
      if (ridges(k) < kPruned) kept.push_back(k);
    }
    const auto size = static_cast<Index>(kept.size());
    result.setZero();
    if (size == 0) break;
    Matrix<double> factor(size, size);
    Matrix<double> solved = Matrix<double>::Identity(size + 1, size);  // the inverse, over the coefficients
    for (Index a = 0; a < size; ++a) {
      for (Index b = 0; b < size; ++b) factor(b, a) = cosine(kept[b], kept[a]);
      factor(a, a) += ridges(kept[a]);
      solved(size, a) = cosine(kept[a], target);
    }
    factorCholesky(factor);
    solveCholeskyRight(solved, factor);

    double residual = 1;
    double freedom = count_;
    for (Index a = 0; a < size; ++a) {
      const double weight = solved(size, a);
      residual -= weight * (cosine(kept[a], target) + ridges(kept[a]) * weight);
      freedom -= 1 - ridges(kept[a]) * solved(a, a);
      result(kept[a]) = weight * norm(target) / norm(kept[a]);
    }
    const double noise = std::max(residual, kLeastRidge) / std::max(freedom, 1.0);
    for (Index a = 0; a < size; ++a) {
      if (kept[a] < certain_) continue;
      const double determined = 1 - ridges(kept[a]) * solved(a, a);
      ridges(kept[a]) = std::max(kCaution * noise * determined / (std::pow(solved(size, a), 2) + 1e-30), kLeastRidge);
    }
  }
  return result;
}

std::vector<Tap> Regression::residualTaps() const {
  const Vector<double> fitted = coefficients();
  std::vector<Tap> taps;
  for (Index k = fitted.size(); k >= 0; --k) {
    const double weight = k == fitted.size() ? 1 : -fitted(k);
    if (weight == 0) continue;
    const Term& term = terms_[k];
    addTap(taps, term.column, term.lag, weight);
    if (term.lessLag) addTap(taps, term.column, *term.lessLag, -weight);
  }
  return taps;
}

}  // namespace dtnn
