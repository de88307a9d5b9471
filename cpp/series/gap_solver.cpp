#include "series/gap_solver.h"

#include "kernels/vector.h"
#include "series/interpolation.h"
#include "series/volatility.h"

namespace dtnn {
namespace {

// A column that begins with a gap is taken to begin this many unobserved rows earlier, in any state, so that it has
// settled by its first row. The others stood still until then.
constexpr Index kRunUp = 32;

}  // namespace

GapSolver::GapSolver(const Matrix<float>& rest, const Timeline& timeline, Index margin, Vector<float> reaches)
    : timeline_(timeline),
      reaches_(std::move(reaches)),
      known_(rest.rows(), rest.cols()),
      model_{margin, {}, {}, {}, zeros<float>(rest.cols())} {
  const Index rows = rest.rows() + timeline.segments() * (margin + kRunUp) + margin;
  state_ = gaps_ = model_.precisions = zeros<float>(rows, rest.cols());
  pad(state_, rest);
  for (Index k = 0; k < timeline.segments(); ++k) {
    const Index first = firstOf(k);
    const Vector<double> times = timeline.times.segment(timeline.starts[k], timeline.length(k));
    for (Index j = 0; j < rest.cols(); ++j) {
      for (Index row = 0; row < times.size(); ++row) {
        gaps_(first + row, j) = std::isnan(state_(first + row, j)) ? 1 : 0;
        known_(timeline.starts[k] + row, j) = row < 2 ? 0 : 1 - gaps_(first + row, j);
        model_.precisions(first + row, j) = 1;
      }
      fillLinearly(&state_(first, j), times);
      std::fill_n(&state_(first - kRunUp, j), kRunUp, state_(first, j));
      std::fill_n(&gaps_(first - kRunUp, j), kRunUp, gaps_(first, j));
    }
  }
}

void GapSolver::setFilters(const LagFilter& predict, const LagFilter& whiten) {
  model_.predict = predict;
  model_.whiten = whiten;
}

void GapSolver::assumeVariances(const Vector<float>& variances) {
  Matrix<float> precisions(known_.rows(), known_.cols());
  for (Index j = 0; j < precisions.cols(); ++j) std::fill_n(&precisions(0, j), precisions.rows(), 1 / variances(j));
  setPrecisions(precisions);
}

Vector<float> GapSolver::followVolatility(const Vector<float>* prior) {
  Matrix<float> innovations = whitened();
  Vector<float> variances = variancesOf(innovations, known_, prior);
  setPrecisions(precisionsOf(std::move(innovations), known_, variances, timeline_));
  return variances;
}

void GapSolver::followDrift() {
  constexpr double kLeastSquaredScore = 9;
  const Matrix<float> innovations = whitened();
  const Matrix<float> weights = unpadded(model_.precisions).cwiseProduct(known_);
  for (Index j = 0; j < known_.cols(); ++j) {
    const double total = dot(&weights(0, j), &known_(0, j), known_.rows()) + 1e-30;
    const double mean = dot(&weights(0, j), &innovations(0, j), known_.rows()) / total;
    const double squaredScore = mean * mean * total;
    model_.drifts(j) = static_cast<float>(mean * (1 - kLeastSquaredScore / std::max(squaredScore, kLeastSquaredScore)));
  }
}

void GapSolver::fill(Random* random, Stopping stopping, bool isNormal) {
  InnovationEnergy energy(model_, gaps_, random, isNormal);
  minimizeOverGaps(state_, gaps_, energy, stopping);
  for (Index j = 0; j < state_.cols(); ++j) {
    simd::forEach<float>(state_.rows(), [x = &state_(0, j), most = 2 * reaches_(j)](auto at) {
      const decltype(at(x)) zero{};
      at(x, simd::greatest(simd::least(at(x), zero + most), zero - most));
    });
  }
}

Matrix<float> GapSolver::filtered(const LagFilter& filter, const Matrix<float>& padded) const {
  Matrix<float> result = zeros<float>(padded.rows(), padded.cols());
  applyFilter(result, filter, padded, model_.margin);
  return result;
}

Vector<float> GapSolver::scalesOf(Index column) const {
  double total = 1e-30;
  for (Index k = 0; k < timeline_.segments(); ++k) {
    total += dot(&model_.precisions(firstOf(k), column), &known_(timeline_.starts[k], column), timeline_.length(k));
  }
  const auto unit = static_cast<float>(squaredNorm(known_.col(column)) / total);
  Vector<float> scales = zeros<float>(state_.rows());
  for (Index k = 0; k < timeline_.segments(); ++k) {
    for (Index row = timeline_.starts[k], at = firstOf(k); row < timeline_.starts[k + 1]; ++row, ++at) {
      scales(at) = known_(row, column) * std::sqrt(unit * model_.precisions(at, column));
    }
  }
  return scales;
}

Index GapSolver::firstOf(Index segment) const {
  return timeline_.starts[segment] + (segment + 1) * (model_.margin + kRunUp);
}

Matrix<float> GapSolver::unpadded(const Matrix<float>& padded) const {
  Matrix<float> table(known_.rows(), known_.cols());
  for (Index k = 0; k < timeline_.segments(); ++k) {
    for (Index j = 0; j < table.cols(); ++j) {
      std::copy_n(&padded(firstOf(k), j), timeline_.length(k), &table(timeline_.starts[k], j));
    }
  }
  return table;
}

void GapSolver::pad(Matrix<float>& padded, const Matrix<float>& table) const {
  for (Index k = 0; k < timeline_.segments(); ++k) {
    for (Index j = 0; j < table.cols(); ++j) {
      std::copy_n(&table(timeline_.starts[k], j), timeline_.length(k), &padded(firstOf(k), j));
    }
  }
}

Matrix<float> GapSolver::whitened() const {
  return unpadded(filtered(model_.whiten, filtered(model_.predict, state_)));
}

// A run-up has the precision of the first row, but for its own first rows, which are all but free.
void GapSolver::setPrecisions(const Matrix<float>& precisions) {
  pad(model_.precisions, precisions);
  for (Index k = 0; k < timeline_.segments(); ++k) {
    const Index first = firstOf(k);
    for (Index j = 0; j < state_.cols(); ++j) {
      const float settled = model_.precisions(first, j) * gaps_(first, j);
      std::fill_n(&model_.precisions(first - kRunUp, j), kRunUp, settled);
      std::fill_n(&model_.precisions(first - kRunUp, j), kOwnLags, std::min(settled, 1.0F) / 4);
    }
  }
}

}  // namespace dtnn
