#include "motion/flow.h"

#include <cmath>

#include "kernels/resample.h"
#include "surfaces/spline.h"

namespace dtnn {
namespace {

// The coarsest level has at least this side, and is searched this far all around.
constexpr Index kCoarsestSide = 16;
constexpr Index kFirstReach = 5;

// Nodes this close to a wanted pixel are aligned.
constexpr Index kActiveNodes = 4;

constexpr Index kAlignmentSteps = 5;
constexpr Index kSmoothingSweeps = 12;

// Neighbours whose moves differ by more than this many pixels pull with a constant force, so that edges stay.
constexpr float kEdgeMove = 0.15F;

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

Pyramid pyramidOf(Level finest) {
  Pyramid pyramid;
  pyramid.push_back(std::move(finest));
  while (std::min(pyramid.back().trust.rows(), pyramid.back().trust.cols()) >= 2 * kCoarsestSide) {
    const Level& last = pyramid.back();
    // The square lets a pixel that is partly hole count for much less.
    Level next{halved(last.brightness), halved(last.trust).cwiseAbs2()};
    pyramid.push_back(std::move(next));
  }
  return pyramid;
}

Flow::Flow(const Pyramid& from, const Pyramid& to, const Matrix<float>& wanted, float smoothness) {
  std::vector<Matrix<float>> wantedNodes{halved(halved(wanted))};
  while (wantedNodes.size() < from.size()) wantedNodes.push_back(halved(wantedNodes.back()));
  for (std::size_t n = from.size(); n-- > 0;) {
    *this = finer(from[n]);
    const Matrix<float> active = dilated(wantedNodes[n], kActiveNodes);
    const Fits fits = align(from[n], to[n], active, n + 1 == from.size() ? kFirstReach : 0);
    bridge(fits, active);
    smooth(fits, active, smoothness);
  }
}

Motion Flow::at(Point point) const {
  const Point inNodes = (point - Point{1.5F, 1.5F}) * (1.0F / kSpacing) + Point{1, 1};
  const auto i = static_cast<Index>(inNodes.row);
  const auto j = static_cast<Index>(inNodes.col);
  const auto pack = [this](Index row, Index col) { return simd::load(&node(row, col).move.row); };
  const auto column = [&](Index col) {
    return pack(i - 1, col) + (pack(i, col) - pack(i - 1, col)) * (inNodes.row - static_cast<float>(i));
  };
  const simd::Pack<float> left = column(j - 1);
  const simd::Pack<float> mixed = left + (column(j) - left) * (inNodes.col - static_cast<float>(j));
  return {{mixed[0], mixed[1]}, mixed[2], mixed[3]};
}

Flow Flow::finer(const Level& level) const {
  Flow flow;
  flow.rows_ = (level.trust.rows() + kSpacing - 1) / kSpacing;
  flow.cols_ = (level.trust.cols() + kSpacing - 1) / kSpacing;
  flow.nodes_.resize(flow.rows_ * flow.cols_);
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
      const PatchAligner patch(from, to, kSpacing * i - 2, kSpacing * j - 2);
      Fit best = way > 0 ? patch.fitAt(nodes_[n].move) : fits[n];
      bool moved = way > 0;
      const auto consider = [&](Point move, float handicap) {
        if ((move - best.move).squaredLength() < 0.25F) return;
        const Fit fit = patch.fitAt(move);
        if (!(handicap * costOf(fit) < costOf(best))) return;
        best = fit;
        moved = true;
      };
      // A patch that lacks support where it is expected to go would only be led astray.
      if (best.support >= kLeastSupport) {
        consider(node(i - way, j).move, 1);
        consider(node(i, j - way).move, 1);
        if (way > 0) consider({0, 0}, 1.1F);
        // One node in four searches in full, and hands what it finds to its neighbours.
        for (Index col = -reach; col <= reach && way > 0 && i % 2 == 0 && j % 2 == 0; ++col) {
          for (Index row = -reach; row <= reach && reach > 0; ++row)
            consider({static_cast<float>(row), static_cast<float>(col)}, 1.3F);
        }
      }
      fits[n] = moved ? patch.refine(best, kAlignmentSteps) : best;
      if (best.support >= kLeastSupport) nodes_[n] = {fits[n].move, fits[n].mismatch, patch.contrast()};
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
    fillPlane(reshaped(plane, rows_, cols_), reshaped(std::as_const(gaps), rows_, cols_), Bending::kMembrane, {4, 0.05},
              0);
    if (field >= 2) plane = plane.cwiseMax(0);
    fields.row(field) = plane;
  }
}

// Gauss-Seidel sweeps on the patches' own quadratic fits, plus the total variation of the moves.
void Flow::smooth(const Fits& fits, const Matrix<float>& active, float smoothness) {
  const Index count = rows_ * cols_;
  for (Index sweep = 0; sweep < kSmoothingSweeps; ++sweep) {
    for (Index m = 0; m < count; ++m) {
      const Index n = sweep % 2 == 0 ? m : count - 1 - m;
      if (active(n) == 0) continue;
      const Index i = n % rows_;
      const Index j = n / rows_;
      const Fit& fit = fits[n];
      float tension = 0;
      Point pull{};
      for (const Motion* other : {&node(i - 1, j), &node(i + 1, j), &node(i, j - 1), &node(i, j + 1)}) {
        if (other == &nodes_[n]) continue;
        const float weight =
            smoothness / std::sqrt((other->move - nodes_[n].move).squaredLength() + kEdgeMove * kEdgeMove);
        tension += weight;
        pull = pull + (other->move - fit.move) * weight;
      }
      const float certainty = fit.support < kLeastSupport ? 0 : fit.support / (fit.mismatch + 1e-6F);
      const float a = certainty * fit.rowRow + tension;
      const float b = certainty * fit.rowCol;
      const float c = certainty * fit.colCol + tension;
      const float determinant = a * c - b * b;
      if (determinant > 1e-4F * a * c)
        nodes_[n].move = fit.move + Point{c * pull.row - b * pull.col, a * pull.col - b * pull.row} * (1 / determinant);
    }
  }
}

}  // namespace dtnn
