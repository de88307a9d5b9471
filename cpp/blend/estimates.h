// The estimates that the default method blends. No one of them wins on every kind of data.
#pragma once

#include "estimators/whitened.h"
#include "support/random.h"

namespace dtnn {

// In the order of ESTIMATES in ts/pipeline/auto/weights.ts.
enum Estimate { kSmooth, kSteered, kWhitened, kCurved, kDtnn, kLowRank, kEstimateCount };

// How hard to try. ts/pipeline/auto/effort.ts has the values.
struct Recipe {
  Index smoothSteps;
  Index steerRounds;
  Index components;
  Index draftRounds;
  Index curvedRounds;
  Index whiteningSteps;
  Index atoms;
  Index dtnnIterations;
  double slack;    // scales every tolerance
  float fallback;  // the answer where nothing at all is observed
};

// Interpolation, then smoothing. It does not depend on which axis is the tube.
Matrix<float> smoothStart(const Observed<float>& observed, const AxisWeights& weights, const Recipe& recipe);

// Makes a draft, by whitening the smooth start, and from that draft any of the estimates.
//
// The draft does most of the work, and can be made with some observations hidden, to be scored on them. Once they are
// revealed, the estimates use them at no further cost.
class Estimator {
 public:
  Estimator(Observed<float> observed, const AxisWeights& weights, Matrix<float> start, const Recipe& recipe,
            Random& random);

  [[nodiscard]] const Matrix<float>& draft() const { return draft_; }
  [[nodiscard]] Index rounds() const { return rounds_; }

  // `all` has the same tensor with fewer gaps. With `redraft`, the draft is made anew from it.
  void reveal(const Observed<float>& all, bool redraft);

  // Call it in the order of Estimate: the later ones go on from what the earlier ones have learned.
  Matrix<float> make(Estimate estimate);

 private:
  void makeDraft();
  void curveDraft();
  double whiten(Matrix<float>& estimate, Index components, float floor, std::array<float, 3> mix);
  Matrix<float> byDtnn();
  Matrix<float> withEmptySlicesSmoothed(Matrix<float> estimate);

  Observed<float> observed_;
  AxisWeights weights_;
  Recipe recipe_;
  Random& random_;
  Whitening whitening_;
  float floor_ = 0;      // of the next round of whitening
  Index rounds_ = 0;     // that the draft took
  bool curved_ = false;  // whether the draft has become the curved estimate
  Matrix<float> start_;
  Matrix<float> draft_;
};

}  // namespace dtnn
