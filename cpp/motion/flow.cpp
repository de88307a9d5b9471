#include "motion/flow.h"

#include <cmath>

#include "kernels/resample.h"
#include "motion/smoothing.h"
#include "surfaces/spline.h"

namespace dtnn {
namespace {

// The coarsest level has at least this side, and is searched this far all around.
constexpr Index kCoarsestSide = 16;
constexpr Index kFirstReach = 5;

// Nodes this close to a wanted pixel are aligned.
constexpr Index kActiveNodes = 4;

constexpr Index kAlignmentSteps = 5;

// A patch that leaves less than this share of its contrast unexplained has no need of a full search.
constexpr float kExplained = 0.05F;

bool hasCoarser(Index rows, Index cols) { return std::min(rows, cols) >= 2 * kCoarsestSide; }

Matrix<float> dilated(const Matrix<float>& marks, Index radius) {
  Matrix<float> wide = marks;
  for (Index n = 0; n < radius; ++n) {
    const Matrix<float> last = wide;
    wide.topRows(wide.rows() - 1) += last.bottomRows(wide.rows() - 1);
    wide.bottomRows(wide.rows() - 1) += last.topRows(wide.rows() - 1);
    wide.leftCols(wide.cols() - 1) += last.rightCols(wide.cols() - 1);
    wide.rightCols(wide.cols() - 1) += last.leftCols(wide.cols() - 1);
  }
  return wide;
}

}  // namespace

Pyramid pyramidOf(Matrix<float> brightness, Matrix<float> trust) {
  Pyramid pyramid;
  pyramid.emplace_back(brightness, trust);
  while (hasCoarser(trust.rows(), trust.cols())) {
    brightness = halved(brightness);
    trust = halved(trust);
    // The square lets a pixel that is partly hole count for much less.
    simd::forEach<float>(trust.size(), [x = trust.data()](auto at) { at(x, at(x) * at(x)); });
    pyramid.emplace_back(brightness, trust);
  }
  return pyramid;
}

Wanted nodesAround(const Matrix<float>& marks) {
  Matrix<float> nodes = halved(halved(marks));
  Wanted wanted{dilated(nodes, kActiveNodes)};
  for (Index rows = marks.rows(), cols = marks.cols(); hasCoarser(rows, cols); rows -= rows / 2, cols -= cols / 2) {
    nodes = halved(nodes);
    wanted.push_back(dilated(nodes, kActiveNodes));
  }
  return wanted;
}

Flow::Flow(const Pyramid& from, const Pyramid& to, const Wanted& wanted, float smoothness) {
  for (std::size_t n = from.size(); n-- > 0;) {
    *this = finer(from[n]);
    const Fits fits = align(from[n], to[n], wanted[n], n + 1 == from.size() ? kFirstReach : 0);
    bridge(fits, wanted[n]);
    smoothMoves(nodes_, fits, wanted[n], smoothness);
  }
}

Flow Flow::finer(const Level& level) const {
  Flow flow;
  flow.rows_ = (level.rows() + kSpacing - 1) / kSpacing;
  flow.cols_ = (level.cols() + kSpacing - 1) / kSpacing;
  flow.lastPlace_ = Point{static_cast<float>(flow.rows_ - 1), static_cast<float>(flow.cols_ - 1)}.twice();
  flow.nodes_.resize(flow.rows_ * (flow.cols_ + 1) + 1);
  for (Index j = 0; j < flow.cols_; ++j) {
    for (Index i = 0; i < flow.rows_; ++i) {
      Motion& node = flow.nodes_[i + j * flow.rows_];
      node = at({static_cast<float>(2 * i) + 0.5F, static_cast<float>(2 * j) + 0.5F});
      node.move = node.move * 2;
    }
  }
  return flow;
}

// One sweep forwards and one back, so that a good move spreads either way. `reach` is that of a full search.
Flow::Fits Flow::align(const Level& from, const Level& to, const Matrix<float>& active, Index reach) {
  const Index count = rows_ * cols_;
  Fits fits(count);
  for (const Index way : {1, -1}) {
    for (Index n = way > 0 ? 0 : count - 1; n >= 0 && n < count; n += way) {
      if (active(n) == 0) continue;
      const Index i = n % rows_;
      const Index j = n / rows_;
      const auto isNew = [](Point move, const Fit& fit) { return (move - fit.move).squaredLength() >= 0.25F; };
      const Point neighbours[] = {node(i - way, j).move, node(i, j - way).move};
      // A patch that lacks support where it is expected to go would only be led astray.
      if (way < 0 &&
          (fits[n].support < kLeastSupport || !(isNew(neighbours[0], fits[n]) || isNew(neighbours[1], fits[n]))))
        continue;
      PatchAligner patch(from, to, kSpacing * i - 2, kSpacing * j - 2);
      Fit best = way > 0 ? patch.fitAt(nodes_[n].move) : fits[n];
      fits[n] = best;
      if (best.support < kLeastSupport) continue;
      const auto consider = [&](Point move, float handicap) {
        if (!isNew(move, best)) return false;
        const Fit fit = patch.fitAt(move);
        if (!(handicap * costOf(fit) < costOf(best))) return false;
        best = fit;
        return true;
      };
      bool moved = way > 0;
      for (const Point move : neighbours) moved |= consider(move, 1);
      if (way > 0) consider({0, 0}, 1.1F);
      if (moved) fits[n] = patch.refine(best, kAlignmentSteps);
      // One node in four searches in full, and hands what it finds to its neighbours.
      if (way > 0 && reach > 0 && i % 2 == 0 && j % 2 == 0 && fits[n].mismatch > kExplained * patch.contrast()) {
        moved = false;
        for (Index col = -reach; col <= reach; ++col) {
          for (Index row = -reach; row <= reach; ++row)
            moved |= consider({static_cast<float>(row), static_cast<float>(col)}, 1.3F);
        }
        if (moved) fits[n] = patch.refine(best, kAlignmentSteps);
      }
      nodes_[n] = {fits[n].move, fits[n].mismatch, patch.contrast()};
    }
  }
  return fits;
}

// Fills the nodes that have no support harmonically from those that have.
void Flow::bridge(const Fits& fits, const Matrix<float>& active) {
  Matrix<float> gaps(rows_, cols_);
  for (Index n = 0; n < gaps.size(); ++n) gaps(n) = active(n) > 0 && fits[n].support < kLeastSupport ? 1 : 0;
  if (gaps.minCoeff() == 1) return;
  static_assert(sizeof(Motion) == 4 * sizeof(float));
  Eigen::Map<Matrix<float>> fields(&nodes_[0].move.row, 4, gaps.size());
  for (Index field = 0; field < 4; ++field) {
    Vector<float> plane = fields.row(field);
    fillPlane(reshaped(plane, rows_, cols_), reshaped(std::as_const(gaps), rows_, cols_), Bending::kMembrane, {2, 0.05},
              0);
    if (field >= 2) plane = plane.cwiseMax(0);
    fields.row(field) = plane;
  }
}

}  // namespace dtnn
