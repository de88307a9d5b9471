#include "estimators/low_rank.h"

#include "estimators/whitened.h"

namespace dtnn {

Matrix<float> completeLowRank(const Observed<float>& observed, Index components, float fallback, Random& random) {
  // With nothing like a good start, each round may have only a little more freedom than the last.
  constexpr Index kRounds = 70;
  constexpr Index kFirstComponents = 4;
  constexpr float kFloorDecay = 0.82F;
  constexpr double kSettledFall = 1e-3;

  Matrix<float> estimate = observed.values;
  for (Index k = 0; k < estimate.cols(); ++k) {
    const float known = static_cast<float>(estimate.rows()) - observed.gaps.col(k).sum();
    estimate.col(k) += (known > 0 ? estimate.col(k).sum() / known : fallback) * observed.gaps.col(k);
  }
  Whitening whitening(observed, {1, 1, 1}, components, random);
  WhiteningRound round{kFirstComponents, /*floor=*/1, /*power=*/1, /*mix=*/{1, 0, 0}, {10, 0.3}};
  for (Index done = 0; done < kRounds; ++done, ++round.components, round.floor *= kFloorDecay) {
    if (whitening.improve(estimate, round) < kSettledFall && round.components > 2 * kFirstComponents) break;
  }
  return estimate;
}

}  // namespace dtnn
