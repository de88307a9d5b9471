// The gaps of a series under a given autoregression, which both its fit and its fill solve for.
#pragma once

#include "series/innovations.h"
#include "series/timeline.h"

namespace dtnn {

// The most of its own last rows that a column is regressed on.
constexpr Index kOwnLags = 8;

// It holds the table padded: each segment has a margin of zeros for the lags to read, a run-up, and then its rows.
class GapSolver {
 public:
  // `rest` is the table less its baselines. No lag may exceed the margin. A fill stays within twice `reaches` of 0,
  // since a fitted model may be slightly unstable, and would then run away over a long open end.
  GapSolver(const Matrix<float>& rest, const Timeline& timeline, Index margin, Vector<float> reaches);

  void setFilters(const LagFilter& predict, const LagFilter& whiten);

  // Gives all innovations of a column one variance.
  void assumeVariances(const Vector<float>& variances);

  // Gives each innovation the variance of those around it. Returns each column's own, which is drawn towards `prior`.
  Vector<float> followVolatility(const Vector<float>* prior);

  // Takes in a mean of the innovations that chance does not explain, as of a sensor whose level has moved since the
  // fit.
  void followDrift();

  // Fills the gaps with a draw from the posterior, or without `random` with its mean.
  void fill(Random* random, Stopping stopping, bool isNormal = false);

  // The table's own rows, with their gaps filled.
  [[nodiscard]] Matrix<float> estimate() const { return unpadded(state_); }
  void setEstimate(const Matrix<float>& estimate) { pad(state_, estimate); }

  // 1 where an innovation is of an observation.
  [[nodiscard]] const Matrix<float>& known() const { return known_; }

  // For regressions: the padded table, the range of its rows that holds the segments, and a filter's output on it.
  [[nodiscard]] const Matrix<float>& state() const { return state_; }
  [[nodiscard]] Index first() const { return firstOf(0); }
  [[nodiscard]] Index end() const { return state_.rows() - model_.margin; }
  [[nodiscard]] Matrix<float> filtered(const LagFilter& filter, const Matrix<float>& padded) const;

  // For each padded row, the root of its weight in a column's regression: about 1 where it is known, and else 0.
  [[nodiscard]] Vector<float> scalesOf(Index column) const;

 private:
  [[nodiscard]] Index firstOf(Index segment) const;
  [[nodiscard]] Matrix<float> unpadded(const Matrix<float>& padded) const;
  void pad(Matrix<float>& padded, const Matrix<float>& table) const;
  [[nodiscard]] Matrix<float> whitened() const;
  void setPrecisions(const Matrix<float>& precisions);

  const Timeline& timeline_;
  Vector<float> reaches_;
  Matrix<float> state_;  // padded, with its gaps filled
  Matrix<float> gaps_;   // padded
  Matrix<float> known_;
  InnovationModel model_;
};

}  // namespace dtnn
