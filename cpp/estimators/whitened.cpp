#include "estimators/whitened.h"

#include <algorithm>
#include <cmath>

#include "estimators/centre.h"
#include "kernels/multiply.h"
#include "kernels/vector.h"
#include "linalg/subspace.h"
#include "support/power.h"

namespace dtnn {
namespace {

// A round's floor, for each order. A higher order spreads the energy more evenly, so it has a higher floor.
constexpr std::array<double, 3> kFloors{0.1, 1, 3};

// An edge whose energy is below this share of the mean gains no more weight.
constexpr float kEdgeFloor = 0.2F;

// Adds `scale` times the squared step along each edge, summed over the slices, to `energy`.
void addEdgeEnergy(float* energy, const float* slice, float scale, Index offset, Index pixels) {
  simd::forEach<float>(pixels - offset, [=](auto at) {
    const auto step = at(slice + offset) - at(slice);
    at(energy, at(energy) + scale * step * step);
  });
}

}  // namespace

Whitening::Whitening(const Observed<float>& observed, const AxisWeights& weights, Index mostComponents, Random& random)
    : observed_(observed),
      plane_({observed.shape.rows, observed.shape.cols, 1}, 1),
      basis_(random.normal<float>(observed.shape.depth, std::min(mostComponents, observed.shape.depth - 1))),
      components_(observed.shape.pixels(), basis_.cols()),
      inverseDiagonal_(observed.shape.pixels()),
      preconditioner_(observed.gaps) {
  plane_.connect({1, 0, 0}, weights[0] / (weights[0] + weights[1]));
  plane_.connect({0, 1, 0}, weights[1] / (weights[0] + weights[1]));
  plane_.weighByTime(observed.spacing);
  even_ = plane_.edges();
}

Whitening::State Whitening::state() const {
  State state{basis_, zeros<float>(inverseDiagonal_.size(), 2)};
  Index d = 0;
  for (const Edges& edges : plane_.edges())
    std::copy_n(edges.weights.data(), inverseDiagonal_.size(), state.edgeWeights.col(d++).data());
  return state;
}

void Whitening::restore(const State& state) {
  basis_ = state.basis;
  own_.resize(1);  // the basis is no longer random
  Index d = 0;
  for (Edges& edges : plane_.edges())
    std::copy_n(state.edgeWeights.col(d++).data(), inverseDiagonal_.size(), edges.weights.data());
}

double Whitening::improve(Matrix<float>& estimate, const WhiteningRound& round) {
  const Vector<float> means = centreSlices(estimate);
  weighComponents(estimate, round);
  if (round.mix[1] > 0) weighEdges(estimate);
  preparePreconditioner();
  const double fall = minimizeOverGaps(estimate, observed_.gaps, *this, round.stopping);
  addToSlices(estimate, means);
  return fall / (round.mix[0] + round.mix[1] + round.mix[2]);
}

void Whitening::weighComponents(const Matrix<float>& centred, const WhiteningRound& round) {
  const Index depth = centred.cols();
  Matrix<float> curvature(centred.rows(), depth);
  // Without a term of order 1, the components are those of X^T X.
  const auto leading = round.mix[1] > 0 ? std::array<float, 3>{0, 1, 0} : std::array<float, 3>{1, 0, 0};
  for (Index k = 0; k < depth; ++k) plane_.applyPolynomial(curvature.col(k).data(), centred.col(k).data(), leading);
  Matrix<float> covariance(depth, depth);
  multiplySymmetric(covariance, centred.transpose(), curvature);
  if (own_.empty()) basis_ = refineLeadingEigenpairs(covariance, basis_).vectors;  // it is still random
  Eigenpairs<float> pairs = refineLeadingEigenpairs(covariance, basis_);
  basis_ = std::move(pairs.vectors);
  active_ = std::min(round.components, basis_.cols());
  multiply(components_.leftCols(active_), centred, basis_.leftCols(active_));

  // For each order, what each component has of that term. The last row is the mean of the remaining components.
  Matrix<double> energies = zeros<double>(active_ + 1, 3);
  const std::array<double, 3> totals{squaredNorm(centred), covariance.trace(), squaredNorm(curvature)};
  for (Index j = 0; j < active_; ++j) {
    energies(j, 0) = squaredNorm(components_.col(j));
    energies(j, 1) = std::max(pairs.values(j), 0.0F);
    if (round.mix[2] == 0) continue;
    plane_.applyPolynomial(curvature.data(), components_.col(j).data(), {0, 1, 0});
    energies(j, 2) = squaredNorm(curvature.col(0));
  }

  own_.resize(active_ + 1);
  const auto remaining = static_cast<double>(depth - active_);
  for (int order = 0; order < 3; ++order) {
    auto energy = energies.col(order);
    energy(active_) = std::max(totals[order] - energy.sum(), 0.0) / remaining;
    const double mean = std::max(totals[order] / static_cast<double>(depth), 1e-12);
    Vector<double> weights(active_ + 1);
    double weighted = 1e-12;
    for (Index j = 0; j <= active_; ++j) {
      weights(j) = raised(energy(j) / mean + kFloors[order] * round.floor, -double{round.power});
      weighted += weights(j) * energy(j) * (j < active_ ? 1 : remaining);
    }
    weights *= round.mix[order] / weighted;  // so that the term starts at its share of the mix
    shared_[order] = static_cast<float>(weights(active_));
    for (Index j = 0; j <= active_; ++j) own_[j][order] = static_cast<float>(weights(j) - weights(active_));
  }
}

// An edge across which the whitened tubes differ a lot is a boundary between things, and is weakened.
void Whitening::weighEdges(const Matrix<float>& centred) {
  const Index pixels = centred.rows();
  Matrix<float> energies = zeros<float>(pixels, static_cast<Index>(even_.size()));
  double sum = 1e-30;
  double count = 1e-30;
  for (Index d = 0; d < energies.cols(); ++d) {
    float* const energy = energies.col(d).data();
    const Edges& edges = even_[d];
    for (Index k = 0; k < centred.cols(); ++k)
      addEdgeEnergy(energy, centred.col(k).data(), shared_[1], edges.offset, pixels);
    for (Index j = 0; j < active_; ++j)
      addEdgeEnergy(energy, components_.col(j).data(), own_[j][1], edges.offset, pixels);
    sum += dot(energy, edges.weights.data(), pixels);
    count += simd::sum<float>(pixels, [weights = edges.weights.data()](auto at) { return at(weights); });
  }
  const auto scale = static_cast<float>(count / std::max(sum, 1e-30));
  for (Index d = 0; d < energies.cols(); ++d) {
    for (Index p = 0; p < pixels; ++p) {
      const float relative = (1 + kEdgeFloor) / (std::max(energies(p, d) * scale, 0.0F) + kEdgeFloor);
      plane_.edges()[d].weights.data()[p] = even_[d].weights.data()[p] * std::sqrt(relative);
    }
  }
}

void Whitening::preparePreconditioner() {
  const Index pixels = inverseDiagonal_.size();
  // A diagonal entry of L^2 is the degree squared, plus the squared weights: about a quarter more.
  const auto diagonal = [](const std::array<float, 3>& c, float degree) {
    return c[0] + (c[1] + 1.25F * c[2] * degree) * degree;
  };
  float meanDegree = 0;
  for (Index p = 0; p < pixels; ++p) {
    float degree = 0;
    for (const Edges& edges : plane_.edges())
      degree += edges.weights.data()[p] + edges.weights.data()[p - edges.offset];
    inverseDiagonal_(p) = 1 / (diagonal(shared_, degree) + 1e-20F);
    meanDegree += degree / static_cast<float>(pixels);
  }
  const auto stiffnessOf = [&](Index j) {
    return std::max(diagonal(shared_, meanDegree) + diagonal(own_[j], meanDegree), 1e-20F);
  };
  // The components that it does not treat one by one are taken to be as stiff as their middle.
  Vector<float> stiffness(std::min(active_, TubePreconditioner::kRank));
  const float middle = std::sqrt(stiffnessOf(stiffness.size())) * std::sqrt(stiffnessOf(active_));
  for (Index j = 0; j < stiffness.size(); ++j) stiffness(j) = std::clamp(stiffnessOf(j) / middle, 1e-4F, 0.99F);
  preconditioner_.factor(basis_, stiffness);
}

void Whitening::apply(Matrix<float>& out, const Matrix<float>& in) {
  auto components = components_.leftCols(active_);
  multiply(components, in, basis_.leftCols(active_));
  for (Index j = 0; j < active_; ++j)
    plane_.applyPolynomial(components.col(j).data(), components.col(j).data(), own_[j]);
  for (Index k = 0; k < in.cols(); ++k) plane_.applyPolynomial(out.col(k).data(), in.col(k).data(), shared_);
  multiply(out, components, basis_.leftCols(active_).transpose(), 1, 1);
}

const Matrix<float>& Whitening::precondition(const Matrix<float>& gradient) {
  return preconditioner_.solve(gradient, inverseDiagonal_);
}

}  // namespace dtnn
