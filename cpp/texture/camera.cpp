#include "texture/camera.h"

namespace dtnn::texture {

Affine Affine::inverse() const {
  const float scale = 1 / (down.row * across.col - down.col * across.row);
  Affine back{Point{across.col, -down.col} * scale, Point{-across.row, down.row} * scale, {}};
  back.shift = back.turn(shift) * -1;
  return back;
}

// Iteratively reweighted least squares on the optical flow, with Cauchy's weights at a falling scale. The first rounds
// fit a shift alone, which a large moving object cannot bend.
Affine cameraMotion(const Pyramid& from, const Pyramid& to, const Matrix<float>& trust) {
  constexpr Index kRounds = 14;
  constexpr float kFinestScale = 0.05F;  // in pixels
  const Flow flow(from, to, nodesAround(trust), 0.3F);
  Affine map;
  float scale = 8;
  for (Index round = 0; round < kRounds; ++round, scale = std::max(scale / 2, kFinestScale)) {
    // Weighted sums of 1, the place, and what the map misses there; and those of their products with the place.
    double sums[3][5] = {};
    for (Index j = 0; j < trust.cols(); j += Flow::kSpacing) {
      for (Index i = 0; i < trust.rows(); i += Flow::kSpacing) {
        const Point place{static_cast<float>(i), static_cast<float>(j)};
        const Motion motion = flow.at(place);
        const Point miss = place + motion.move - map(place);
        const float clearness = motion.contrast / (motion.contrast + 4 * motion.mismatch + 1e-6F);
        const double weight = trust(i, j) * clearness / (1 + miss.squaredLength() / (scale * scale));
        const double terms[5] = {1, place.row, place.col, miss.row, miss.col};
        for (Index n = 0; n < 15; ++n) sums[n / 5][n % 5] += weight * terms[n / 5] * terms[n % 5];
      }
    }
    const double total = sums[0][0];
    if (total < 1e-9) break;
    const auto mean = [&](Index n) { return static_cast<float>(sums[0][n] / total); };
    const auto covariance = [&](Index m, Index n) {
      return static_cast<float>((sums[m][n] - sums[0][m] * sums[0][n] / total) / total);
    };
    Affine change{{}, {}, {}};
    if (2 * round >= kRounds) {
      const Affine spread{{covariance(1, 1) + 1, covariance(1, 2)}, {covariance(1, 2), covariance(2, 2) + 1}, {}};
      change = Affine{{covariance(1, 3), covariance(1, 4)}, {covariance(2, 3), covariance(2, 4)}, {}}.after(
          spread.inverse());
    }
    change.shift = Point{mean(3), mean(4)} - change.turn({mean(1), mean(2)});
    map = {map.down + change.down, map.across + change.across, map.shift + change.shift};
  }
  return map;
}

}  // namespace dtnn::texture
