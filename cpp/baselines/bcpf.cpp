#include "baselines/bcpf.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "algebra/complex.h"
#include "kernels/multiply.h"
#include "kernels/vector.h"
#include "linalg/cholesky.h"
#include "support/random.h"

namespace dtnn {
namespace {

// The shape and the rate of every Gamma prior: they say next to nothing.
constexpr double kVague = 1e-6;

// Of the random factors, for data whose mean square is 1.
constexpr double kFirstSpread = 0.3;

// The noise starts at a twentieth of the data's variance. It is held there at first, since the misfit of random factors
// would explain the data away. Then it may fall only slowly, since components that are redundant dissolve while the
// noise is high, and freeze once it is low.
constexpr double kFirstNoiseShare = 0.05;
constexpr std::size_t kHoldNoise = 3;
constexpr std::size_t kAnnealNoise = 30;
constexpr double kAnnealing = 1.2;

// The squared cosine beyond which two columns count as parallel.
constexpr double kParallel = 0.99;

// A component is dead once its mean square over the tensor is this small a share of the data's.
constexpr double kDead = 1e-12;

// The position of (r, s), for r <= s, in a packed triangle.
Index packed(Index r, Index s) { return s * (s + 1) / 2 + r; }

Index momentLength(Index rank) {
  return (packed(0, rank) + MaskedSums::kChunk - 1) / MaskedSums::kChunk * MaskedSums::kChunk;
}

}  // namespace

Bcpf::Bcpf(const Observations& observations, Index rank, std::uint64_t seed)
    : observations_(observations),
      maskedSums_{{{observations, 0}, {observations, 1}, {observations, 2}}},
      known_(zeros<double>(observations.values.rows(), observations.values.cols())),
      priorPrecisions_(Vector<double>::Constant(rank, 1 / (kFirstSpread * kFirstSpread))),
      estimate_(observations.filledWithMean()) {
  observations.impose(known_);
  for (Index i = 0; i < known_.size(); ++i) count_ += std::isnan(observations.values(i)) ? 0 : 1;
  scale_ = std::sqrt(squaredNorm(known_) / count_);
  if (scale_ > 0) known_ /= scale_;
  const double mean = known_.sum() / count_;
  noisePrecision_ = 1 / (kFirstNoiseShare * std::max(1 - mean * mean, kVague));

  recentRanks_.fill(rank);
  Random random(seed);
  const std::array<Index, 3> lengths{observations.shape.rows, observations.shape.cols, observations.shape.depth};
  for (int axis = 0; axis < 3; ++axis) {
    Matrix<double>& means = means_[axis] = random.normal<double>(lengths[axis], rank);
    means *= kFirstSpread;
    moments_[axis].setZero(momentLength(rank), lengths[axis]);
    for (Index i = 0; i < lengths[axis]; ++i) {
      for (Index s = 0; s < rank; ++s) {
        for (Index r = 0; r <= s; ++r) moments_[axis](packed(r, s), i) = means(i, r) * means(i, s);
      }
    }
  }
}

double Bcpf::step() {
  if (rank() == 0) return 0;
  updateFactor(0);
  updateFactor(1);
  const bool annealing = updateNoise(std::max(squaredNorm(known_) + updateFactor(2), 0.0));
  mergeTwins();
  updatePriors();
  prune();

  // The estimate settles long before the last redundant component dies, so a fall in rank counts as change too.
  const Index earlier = std::exchange(recentRanks_[iteration_ % recentRanks_.size()], rank());
  const double lost = 1 - static_cast<double>(rank()) / static_cast<double>(earlier);
  return std::max({reconstruct(), lost, annealing ? kAnnealing - 1 : 0});
}

// Returns whether the precision was kept from rising as far as the fit warrants.
bool Bcpf::updateNoise(double squaredError) {
  if (++iteration_ <= kHoldNoise) return true;
  const double warranted = (kVague + count_ / 2) / (kVague + squaredError / 2);
  noisePrecision_ = iteration_ < kAnnealNoise ? std::min(warranted, kAnnealing * noisePrecision_) : warranted;
  return noisePrecision_ < warranted;
}

// length x rank: for each row of a factor, its observations times the products of the other factors' means, summed.
Matrix<double> Bcpf::correlate(int axis) const {
  const Shape shape = observations_.shape;
  Matrix<double> result = zeros<double>(means_[axis].rows(), rank());
  Matrix<double> partial(axis == 1 ? shape.cols : shape.rows, rank());
  for (Index k = 0; k < shape.depth; ++k) {
    const auto slice = reshaped(known_.col(k), shape.rows, shape.cols);
    if (axis == 1) {
      multiply(partial, slice.transpose(), means_[0]);
    } else {
      multiply(partial, slice, means_[1]);
    }
    for (Index r = 0; r < rank(); ++r) {
      if (axis == 2) {
        result(k, r) = innerProduct(&partial(0, r), &means_[0](0, r), shape.rows);
      } else {
        addMultiple(&result(0, r), means_[2](k, r), &partial(0, r), partial.rows());
      }
    }
  }
  return result;
}

// The Gaussian posterior of each row of a factor. Returns E |model|^2 - 2 <data, E model> over the observed entries.
double Bcpf::updateFactor(int axis) {
  const Matrix<double> correlations = correlate(axis);
  maskedSums_[axis].compute(moments_);
  Matrix<double> precision(rank(), rank());
  Matrix<double> solved(rank() + 1, rank());  // the covariance, and under it the mean
  double excess = 0;
  for (Index i = 0; i < correlations.rows(); ++i) {
    double* moments = &moments_[axis](0, i);  // holds the masked sum until the last loop replaces it
    solved.setIdentity();
    for (Index s = 0; s < rank(); ++s) {
      for (Index r = 0; r <= s; ++r) precision(s, r) = noisePrecision_ * moments[packed(r, s)];
      precision(s, s) += priorPrecisions_(s);
      solved(rank(), s) = noisePrecision_ * correlations(i, s);
    }
    factorCholesky(precision);
    solveCholeskyRight(solved, precision);
    for (Index s = 0; s < rank(); ++s) {
      const double mean = means_[axis](i, s) = solved(rank(), s);
      excess -= 2 * mean * correlations(i, s);
      for (Index r = 0; r <= s; ++r) {
        const double moment = solved(r, s) + solved(rank(), r) * mean;
        excess += (r == s ? 1 : 2) * moment * std::exchange(moments[packed(r, s)], moment);
      }
    }
  }
  return excess;
}

// Two components that are parallel along two axes are one component, split. That is a local optimum which the updates
// are slow to leave, so the second is added to the first, and left for `prune`.
void Bcpf::mergeTwins() {
  const std::array<Matrix<double>, 3> grams{gram(means_[0]), gram(means_[1]), gram(means_[2])};
  std::vector<bool> merged(rank());
  for (Index s = 1; s < rank(); ++s) {
    for (Index r = 0; r < s && !merged[s]; ++r) {
      const auto parallel = [&](int axis) {
        const Matrix<double>& g = grams[axis % 3];
        return g(r, s) * g(r, s) > kParallel * g(r, r) * g(s, s);
      };
      const auto ratio = [&](int axis) { return grams[axis % 3](r, s) / grams[axis % 3](r, r); };
      for (int axis = 0; axis < 3 && !merged[r]; ++axis) {
        if (!parallel(axis + 1) || !parallel(axis + 2)) continue;
        addComponent(axis, r, ratio(axis + 1) * ratio(axis + 2), s);
        means_[axis].col(s).setZero();
        merged[r] = merged[s] = true;
      }
    }
  }
}

// Adds `weight` times column `from` of a factor to its column `to`, in the means and in the second moments.
void Bcpf::addComponent(int axis, Index to, double weight, Index from) {
  for (Index i = 0; i < means_[axis].rows(); ++i) {
    const auto moment = [&](Index r, Index s) -> double& {
      return moments_[axis](packed(std::min(r, s), std::max(r, s)), i);
    };
    means_[axis](i, to) += weight * means_[axis](i, from);
    moment(to, to) += weight * (2 * moment(to, from) + weight * moment(from, from));
    for (Index r = 0; r < rank(); ++r) {
      if (r != to) moment(to, r) += weight * moment(from, r);
    }
  }
}

void Bcpf::updatePriors() {
  for (Index r = 0; r < rank(); ++r) {
    double rows = 0;
    double squares = 0;
    for (const Matrix<double>& moments : moments_) {
      rows += static_cast<double>(moments.cols());
      for (Index i = 0; i < moments.cols(); ++i) squares += moments(packed(r, r), i);
    }
    priorPrecisions_(r) = (kVague + rows / 2) / (kVague + squares / 2);
  }
}

void Bcpf::prune() {
  std::vector<Index> alive(rank());
  Index count = 0;
  for (Index r = 0; r < rank(); ++r) {
    double power = 1;
    for (const Matrix<double>& means : means_) power *= squaredNorm(means.col(r)) / static_cast<double>(means.rows());
    if (power > kDead) alive[count++] = r;
  }
  if (count == rank()) return;

  for (int axis = 0; axis < 3; ++axis) {
    Matrix<double> means(means_[axis].rows(), count);
    Matrix<double> moments = zeros<double>(momentLength(count), means.rows());
    for (Index i = 0; i < means.rows(); ++i) {
      for (Index s = 0; s < count; ++s) {
        means(i, s) = means_[axis](i, alive[s]);
        for (Index r = 0; r <= s; ++r) moments(packed(r, s), i) = moments_[axis](packed(alive[r], alive[s]), i);
      }
    }
    means_[axis].swap(means);
    moments_[axis].swap(moments);
  }
  Vector<double> precisions(count);
  for (Index r = 0; r < count; ++r) precisions(r) = priorPrecisions_(alive[r]);
  priorPrecisions_.swap(precisions);
}

// Fills the gaps with the posterior mean, and returns the relative change.
double Bcpf::reconstruct() {
  const Shape shape = observations_.shape;
  Matrix<double> next = zeros<double>(shape.pixels(), shape.depth);
  Matrix<double> weighted(shape.rows, rank());
  for (Index k = 0; rank() > 0 && k < shape.depth; ++k) {
    for (Index r = 0; r < rank(); ++r) weighted.col(r) = means_[2](k, r) * means_[0].col(r);
    multiply(reshaped(next.col(k), shape.rows, shape.cols), weighted, means_[1].transpose(), scale_);
  }
  observations_.impose(next);
  estimate_.swap(next);
  return relativeChange(next, estimate_);
}

}  // namespace dtnn
