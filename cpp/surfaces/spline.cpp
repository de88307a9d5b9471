#include "surfaces/spline.h"

#include "kernels/resample.h"
#include "kernels/vector.h"
#include "support/rectangle.h"

namespace dtnn {
namespace {

// A bump fits where this share of it lies in the gaps. Cutting off more would give it a stiff edge.
constexpr float kFitsPlate = 0.97F;
constexpr float kFitsMembrane = 0.8F;

// A pyramid's means of the observations, each level filling what the finer one lacks.
void fillRoughly(Matrix<float>& sums, const Matrix<float>& known, float fallback) {
  Matrix<float> coarse = Matrix<float>::Constant(sums.rows(), sums.cols(), fallback);
  if (sums.size() > 1) {
    Matrix<float> coarseKnown = halved(known);
    Matrix<float> coarseSums = halved(sums);
    const Matrix<float> gain = (coarseKnown.array() + 1e-20F).inverse().min(4);
    coarseSums.array() *= gain.array();
    fillRoughly(coarseSums, coarseKnown.cwiseProduct(gain), fallback);
    coarse = doubled(coarseSums, sums.rows(), sums.cols());
  }
  sums.array() += (1 - known.array()) * coarse.array();
}

}  // namespace

Spline::Spline(const Matrix<float>& gaps, Bending bending, const Tensions& tensions)
    : bending_(bending), laplacian_({gaps.rows(), gaps.cols(), 1}, 1), gaps_(gaps) {
  for (std::size_t d = 0; d < tensions.size(); ++d) {
    if (tensions[d] > 0) laplacian_.connect(kTensionDirections[d], tensions[d]);
  }
  const bool isPlate = bending == Bending::kPlate;
  levels_.push_back({gaps, gaps});
  // Halving takes means where the transpose of doubling takes sums, a factor of 4; a plate's bumps soften by 4 more.
  float scale = isPlate ? 3 : 1.5F;
  for (Matrix<float> inside = gaps; inside.size() > 1;) {
    inside = halved(inside);
    scale *= isPlate ? 16 : 4;
    const Matrix<float> fits = (inside.array() > (isPlate ? kFitsPlate : kFitsMembrane)).cast<float>();
    if (fits.sum() == 0) break;
    levels_.push_back({scale * fits, fits});
  }
}

void Spline::fill(Matrix<float>& plane, Stopping stopping) { minimizeOverGaps(plane, gaps_, *this, stopping); }

void Spline::apply(Matrix<float>& out, const Matrix<float>& in) {
  const bool isPlate = bending_ == Bending::kPlate;
  laplacian_.applyPolynomial(out.data(), in.data(), {0, isPlate ? 0.0F : 1.0F, isPlate ? 1.0F : 0.0F});
}

const Matrix<float>& Spline::precondition(const Matrix<float>& gradient) {
  if (levels_.size() == 1) return gradient;
  for (std::size_t n = 1; n < levels_.size(); ++n) levels_[n].work = halved(n == 1 ? gradient : levels_[n - 1].work);
  levels_.back().work.array() *= levels_.back().scale.array();
  for (std::size_t n = levels_.size() - 1; n-- > 0;) {
    Level& level = levels_[n];
    const Matrix<float> coarse = doubled(levels_[n + 1].work, level.work.rows(), level.work.cols());
    float* const work = level.work.data();
    simd::forEach<float>(coarse.size(),
                         [=, scale = level.scale.data(), bumps = coarse.data(), g = gradient.data()](auto at) {
                           at(work, n > 0 ? at(scale) * at(work) + at(bumps) : at(g) + at(scale) * at(bumps));
                         });
  }
  return levels_.front().work;
}

void fillPlane(Eigen::Map<Matrix<float>> plane, Eigen::Map<const Matrix<float>> gaps, Bending bending,
               Stopping stopping, float fallback, const Tensions& tensions) {
  const Rectangle box = boundsOfNonZero(gaps, /*margin=*/3);
  if (box.rows == 0) return;
  const Matrix<float> missing = box.of(gaps);
  const Matrix<float> known = 1 - missing.array();
  Matrix<float> part = box.of(plane).cwiseProduct(known);
  fillRoughly(part, known, fallback);
  if (squaredNorm(known) > 0) Spline(missing, bending, tensions).fill(part, stopping);
  box.of(plane) = part;
}

}  // namespace dtnn
