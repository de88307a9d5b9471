#include <algorithm>

#include "kernels/vector.h"
#include "relations/relation.h"

namespace dtnn {
namespace {

double nearestIn(const Domain& domain, double value) {
  const auto [step, low, high, spread] = domain;
  const double inside = std::max(low, std::min(value, high));
  if (step == 0) return inside;
  const double perUnit = std::round(1 / step);  // dividing by it gives the double that the decimal would be read as
  const double steps = std::round(inside * perUnit);
  const double rounded = (steps + (steps / perUnit < low ? 1 : 0) - (steps / perUnit > high ? 1 : 0)) / perUnit;
  return rounded >= low && rounded <= high ? rounded + 0 : inside;
}

// The estimates of one row, as a Gaussian. Each relation, and each value that is settled, is an observation of it.
class Estimates {
 public:
  Estimates(Matrix<double>& table, Index row, std::vector<Index> columns, const std::vector<Domain>& domains,
            const Matrix<float>& sizes)
      : table_(table), row_(row), columns_(std::move(columns)), domains_(domains), spreads_(size()) {
    // Only the ratios of the expected errors count. The least certain estimate gets its column's spread, beside which
    // the noise of a relation is next to nothing.
    constexpr double kLeastRatio = 0.03;
    for (Index a = 0; a < size(); ++a) spreads_(a) = sizes(row_, columns_[a]) / domainOf(a).spread;
    const double most = spreads_.maxCoeff();
    for (Index a = 0; a < size(); ++a) spreads_(a) = domainOf(a).spread * std::max(kLeastRatio, spreads_(a) / most);
    covariance_ = zeros<double>(size(), size());
    for (Index a = 0; a < size(); ++a) covariance_(a, a) = 1;
  }

  void observe(const Relation& relation, double total) {
    const double misfit = total - relation.sumAt(table_, row_);
    if (std::isnan(misfit)) return;
    Vector<double> loads = zeros<double>(size());
    for (size_t k = 0; k < relation.columns.size(); ++k) {
      const Index a = std::find(columns_.begin(), columns_.end(), relation.columns[k]) - columns_.begin();
      if (a < size()) loads(a) = relation.weights[k] * spreads_(a);
    }
    update(loads, misfit, relation.variance);
  }

  void noteErrors(Matrix<float>& errors) const {
    constexpr double kMostLeft = 0.01;  // of the variance
    for (Index a = 0; a < size(); ++a) {
      const double left = std::max(covariance_(a, a), 0.0);
      if (left <= kMostLeft) errors(row_, columns_[a]) = static_cast<float>(spreads_(a) * std::sqrt(left));
    }
  }

  // One at a time, so that the others can make up for it.
  void settle() {
    std::vector<std::uint8_t> isSettled(columns_.size());
    for (Index left = size(); left > 0; --left) {
      Index next = -1;
      for (Index a = 0; a < size(); ++a) {
        if (isSettled[a] == 0 && (next < 0 || urgencyOf(a) > urgencyOf(next))) next = a;
      }
      const double value = nearestIn(domainOf(next), valueOf(next));
      Vector<double> loads = zeros<double>(size());
      loads(next) = spreads_(next);
      update(loads, value - valueOf(next), 0);
      valueOf(next) = value;
      isSettled[next] = 1;
      for (Index a = 0; a < size(); ++a) covariance_(a, next) = covariance_(next, a) = 0;
    }
  }

 private:
  [[nodiscard]] Index size() const { return static_cast<Index>(columns_.size()); }
  [[nodiscard]] const Domain& domainOf(Index a) const { return domains_[columns_[a]]; }
  [[nodiscard]] double& valueOf(Index a) const { return table_(row_, columns_[a]); }

  // First what is furthest out of bounds; then the coarsest steps; and of those, what rounding moves least. Of one-hot
  // columns, the likeliest is thus the last to be left, and gets the 1.
  [[nodiscard]] std::pair<double, double> urgencyOf(Index a) const {
    const Domain& domain = domainOf(a);
    const double excess = std::max({domain.low - valueOf(a), valueOf(a) - domain.high, 0.0});
    return {excess / domain.spread, domain.step - std::abs(nearestIn(domain, valueOf(a)) - valueOf(a))};
  }

  // Kalman's update.
  void update(const Vector<double>& loads, double misfit, double noise) {
    constexpr double kDetermined = 1e-10;
    Vector<double> gains(size());
    for (Index a = 0; a < size(); ++a) gains(a) = dot(&covariance_(0, a), loads.data(), size());
    const double variance = dot(gains.data(), loads.data(), size());
    if (!(variance > kDetermined * squaredNorm(loads))) return;
    for (Index a = 0; a < size(); ++a) {
      valueOf(a) += spreads_(a) * gains(a) * misfit / (variance + noise);
      addScaled(&covariance_(0, a), -gains(a) / (variance + noise), gains.data(), size());
    }
  }

  Matrix<double>& table_;
  Index row_;
  std::vector<Index> columns_;
  const std::vector<Domain>& domains_;
  Vector<double> spreads_;
  Matrix<double> covariance_;  // in units of those
};

}  // namespace

Matrix<float> keepRelations(Matrix<double>& table, const Matrix<float>& estimated,
                            const std::vector<Relation>& relations, const std::vector<Domain>& domains,
                            const std::vector<Index>& starts) {
  // A group's own total is that of its latest row of readings, or of its first. Without one, its first fill is a guess
  // at it.
  std::vector<double> totals(relations.size());
  std::vector<double> guesses(relations.size());
  Matrix<float> errors = Matrix<float>::Constant(table.rows(), table.cols(), INFINITY);
  const auto noteTotals = [&](Index row) {
    for (size_t n = 0; n < relations.size(); ++n) {
      const Relation& relation = relations[n];
      const auto isEstimated = [&](Index column) { return estimated(row, column) != 0; };
      if (!relation.isPerGroup || std::any_of(relation.columns.begin(), relation.columns.end(), isEstimated)) continue;
      if (const double sum = relation.sumAt(table, row); !std::isnan(sum)) totals[n] = sum;
    }
  };
  for (size_t group = 1; group < starts.size(); ++group) {
    for (size_t n = 0; n < relations.size(); ++n) totals[n] = relations[n].isPerGroup ? NAN : relations[n].total;
    std::fill(guesses.begin(), guesses.end(), NAN);
    for (Index row = starts[group] - 1; row >= starts[group - 1]; --row) noteTotals(row);
    for (Index row = starts[group - 1]; row < starts[group]; ++row) {
      noteTotals(row);
      std::vector<Index> columns;
      for (Index j = 0; j < table.cols(); ++j) {
        if (estimated(row, j) != 0) columns.push_back(j);
      }
      if (columns.empty()) continue;
      Estimates estimates(table, row, std::move(columns), domains, estimated);
      for (size_t n = 0; n < relations.size(); ++n) estimates.observe(relations[n], totals[n]);
      estimates.noteErrors(errors);
      for (size_t n = 0; n < relations.size(); ++n) estimates.observe(relations[n], guesses[n]);
      estimates.settle();
      for (size_t n = 0; n < relations.size(); ++n) {
        if (std::isnan(totals[n]) && std::isnan(guesses[n])) guesses[n] = relations[n].sumAt(table, row);
      }
    }
  }
  return errors;
}

}  // namespace dtnn
