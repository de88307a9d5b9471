#include "baselines/trlrf.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "algebra/complex.h"
#include "kernels/multiply.h"
#include "kernels/simd.h"
#include "linalg/cholesky.h"
#include "linalg/threshold.h"
#include "support/random.h"

namespace dtnn {
namespace {

constexpr double kFirstSpread = 0.2;

// Where most entries are missing, plain steps creep: each mostly refits the last estimate.
constexpr double kMomentum = 0.9;

// In this many first iterations, steps may lengthen without anything being amiss.
constexpr Index kUnsettled = 20;

// length x R: row `a` of every matrix of a core.
template <typename Dense>
auto rowsAt(Dense& core, Index a, Index rank) {
  return View<std::remove_pointer_t<decltype(core.data())>>(core.col(a).data(), core.rows(), rank, 1,
                                                            core.rows() * rank);
}

// Transposes each matrix of a core.
Matrix<double> flipped(const Matrix<double>& core, Index rank) {
  Matrix<double> result(core.rows(), core.cols());
  for (Index ab = 0; ab < core.cols(); ++ab) result.col(ab) = core.col(ab / rank + rank * (ab % rank));
  return result;
}

// Moves entry ((a, b), (c, d)) of an R^2 x R^2 matrix to ((a, c), (b, d)).
Matrix<double> reshuffled(const Matrix<double>& matrix, Index rank) {
  Matrix<double> result(matrix.rows(), matrix.cols());
  for (Index d = 0; d < rank; ++d) {
    for (Index c = 0; c < rank; ++c) {
      for (Index b = 0; b < rank; ++b)
        std::copy_n(&matrix(rank * b, c + rank * d), rank, &result(rank * c, b + rank * d));
    }
  }
  return result;
}

// previous = next + momentum (next - previous)
void extrapolate(Matrix<double>& previous, const Matrix<double>& next, double momentum) {
  simd::forEach<double>(next.size(), [momentum, from = previous.data(), to = next.data()](auto at) {
    at(from, at(to) + momentum * (at(to) - at(from)));
  });
}

}  // namespace

Trlrf::Trlrf(const Observations& observations, TrlrfSettings settings)
    : observations_(observations),
      rank_(settings.rank),
      lambda_(settings.lambda),
      estimate_(observations.filledWithMean()),
      target_(estimate_),
      links_(estimate_.rows(), rank_ * rank_) {
  Random random(settings.seed);
  const std::array<Index, 3> lengths{observations.shape.rows, observations.shape.cols, observations.shape.depth};
  for (int axis = 0; axis < 3; ++axis) {
    Core& core = cores_[axis];
    core.entries = random.normal<double>(lengths[axis], rank_ * rank_);
    core.entries *= kFirstSpread;
    for (int mode = 0; mode < 3; ++mode) {
      core.copies[mode].setZero(lengths[axis], rank_ * rank_);
      core.multipliers[mode] = core.copies[mode];
    }
    updateTransfer(core);
  }
}

double Trlrf::step() {
  // The first two cores see the data only through its product with the third, so they share it.
  multiply(links_, target_, cores_[2].entries);
  updateCore(0, correlateFirst());
  updateCore(1, correlateSecond());
  joinFirstTwo();
  updateCore(2, product(target_.transpose(), links_));

  multiply(target_, links_, cores_[2].entries.transpose());
  observations_.impose(target_);
  estimate_.swap(target_);
  const double change = relativeChange(target_, estimate_);
  ++iteration_;
  if (iteration_ > kUnsettled && change > lastChange_) raisePenalty();
  lastChange_ = change;
  const auto done = static_cast<double>(iteration_);
  extrapolate(target_, estimate_, std::min((done - 1) / (done + 2), kMomentum));
  return change;
}

// A larger penalty damps swings, but slows the shrinking of the cores, so it grows only after a step that lengthened.
void Trlrf::raisePenalty() {
  constexpr double kGrowth = 1.1;
  constexpr double kLargest = 100;
  if (penalty_ >= kLargest) return;
  penalty_ *= kGrowth;
  for (Core& core : cores_) {
    for (Matrix<double>& multiplier : core.multipliers) multiplier /= kGrowth;
  }
}

// Entry (i, a, b) is the sum over j and c of links(i, j, c, a) G_1[j](b, c).
Matrix<double> Trlrf::correlateFirst() const {
  const Shape shape = observations_.shape;
  Matrix<double> result(shape.rows, links_.cols());
  for (Index ca = 0; ca < links_.cols(); ++ca) {
    const Index c = ca % rank_;
    multiply(rowsAt(result, ca / rank_, rank_), reshaped(links_.col(ca), shape.rows, shape.cols),
             cores_[1].entries.middleCols(c * rank_, rank_), 1, c == 0 ? 0 : 1);
  }
  return result;
}

// Entry (j, b, c) is the sum over i and a of links(i, j, c, a) G_0[i](a, b).
Matrix<double> Trlrf::correlateSecond() const {
  const Shape shape = observations_.shape;
  Matrix<double> result(shape.cols, links_.cols());
  for (Index ca = 0; ca < links_.cols(); ++ca) {
    const Index a = ca / rank_;
    multiply(result.middleCols(ca % rank_ * rank_, rank_), reshaped(links_.col(ca), shape.rows, shape.cols).transpose(),
             rowsAt(cores_[0].entries, a, rank_), 1, a == 0 ? 0 : 1);
  }
  return result;
}

// links(i, j, c, a) = (G_0[i] G_1[j])(a, c)
void Trlrf::joinFirstTwo() {
  const Shape shape = observations_.shape;
  for (Index ca = 0; ca < links_.cols(); ++ca) {
    multiply(reshaped(links_.col(ca), shape.rows, shape.cols),
             rowsAt(std::as_const(cores_[0].entries), ca / rank_, rank_),
             cores_[1].entries.middleCols(ca % rank_ * rank_, rank_).transpose());
  }
}

// Least squares for one core, given the data's correlations with the rest of the ring. The Gram matrix of the rest
// comes from the other two cores alone, at no cost that depends on the size of the tensor.
void Trlrf::updateCore(int axis, Matrix<double> correlations) {
  Core& core = cores_[axis];
  const double pull = penalty_ / lambda_;
  for (int mode = 0; mode < 3; ++mode) {
    addMultiple(correlations.data(), pull, core.copies[mode].data(), correlations.size());
    addMultiple(correlations.data(), pull, core.multipliers[mode].data(), correlations.size());
  }
  Matrix<double> system = reshuffled(
      product(cores_[(axis + 2) % 3].transfer.transpose(), cores_[(axis + 1) % 3].transfer.transpose()), rank_);
  factorCholesky(system, 3 * pull);
  solveCholeskyRight(correlations, system);

  core.entries.swap(correlations);
  shrinkCopies(core);
  updateTransfer(core);
}

void Trlrf::shrinkCopies(Core& core) const {
  const Index length = core.entries.rows();
  for (int mode = 0; mode < 3; ++mode) {
    Matrix<double>& copy = core.copies[mode];
    Matrix<double>& multiplier = core.multipliers[mode];
    addMultiple(multiplier.data(), -1, core.entries.data(), multiplier.size());
    copy = -multiplier;
    // As stored, a core is its own unfolding along the length, and along its last index.
    if (mode == 1) copy = flipped(copy, rank_);
    const Index rows = mode == 0 ? length : length * rank_;
    thresholdSingularValues(reshaped(copy, rows, copy.size() / rows), 1 / penalty_);
    if (mode == 1) copy = flipped(copy, rank_);
    addMultiple(multiplier.data(), 1, copy.data(), multiplier.size());
  }
}

void Trlrf::updateTransfer(Core& core) const { core.transfer = reshuffled(gram(core.entries), rank_); }

}  // namespace dtnn
