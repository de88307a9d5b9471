#include <algorithm>
#include <numeric>

#include "kernels/multiply.h"
#include "kernels/vector.h"
#include "relations/relation.h"
#include "series/likeness.h"
#include "series/timeline.h"

namespace dtnn {
namespace {

using Columns = std::vector<Index>;

// A relation must hold in this many more rows than it has weights.
constexpr Index kSpareRows = 8;
// The rows in which relations are first looked for. All rows then have to bear them out.
constexpr size_t kScoutedRows = 512;
// The share of a column's variance that the others of a relation may leave unexplained.
constexpr double kMostUnexplained = 0.01;
// The relative error of a reading, which may have passed through float32.
constexpr double kPrecision = 0x1p-22;

// The sweep operator (Goodnight 1979). Once some columns of a covariance are swept, each other column holds its slopes
// on them and its residual variance, and their own block is minus their inverse.
void sweep(Matrix<double>& moments, Index pivot) {
  const double inverse = 1 / moments(pivot, pivot);
  for (Index j = 0; j < moments.cols(); ++j) {
    if (j == pivot) continue;
    const double slope = moments(pivot, j) * inverse;
    addScaled(&moments(0, j), -slope, &moments(0, pivot), moments.rows());
    moments(pivot, j) = slope;
  }
  for (Index i = 0; i < moments.rows(); ++i) moments(i, pivot) = i == pivot ? -inverse : moments(pivot, i);
}

class Search {
 public:
  Search(const Matrix<double>& table, const Vector<double>& steps) : table_(table), steps_(steps) {
    Matrix<float> centred(table.rows(), table.cols());
    for (Index j = 0; j < table.cols(); ++j) {
      const std::vector<Index> rows = wholeRows({j}, table.rows());
      const double origin = rows.empty() ? 0 : table(rows[0], j);
      double span = 0;
      for (const Index row : rows) span = std::max(span, std::abs(table(row, j) - origin));
      for (Index row = 0; row < table.rows(); ++row)
        centred(row, j) = static_cast<float>((table(row, j) - origin) / span);
      if (span > 0) varying_.push_back(j);
      spans_.push_back(span);
      errors_.push_back(kPrecision * (std::abs(origin) + span));
    }
    likeness_ = gram(unitColumns(centred, 2 * kScoutedRows, false));
    for (Index i = 0; i < likeness_.size(); ++i) likeness_(i) = std::abs(likeness_(i));
  }

  // With `groups`, the group of each row, it looks for sums that are the same within each.
  void run(std::vector<Index> groups) {
    groups_ = std::move(groups);
    for (const Index column : varying_) {
      const Columns columns = companionsOf(column);
      searchAmong(columns, wholeRows(columns, kScoutedRows), true);
      if (columns.size() == varying_.size()) break;
    }
  }

  std::vector<Relation> found;

 private:
  [[nodiscard]] std::vector<Index> wholeRows(const Columns& columns, size_t most) const {
    std::vector<Index> rows;
    for (Index row = 0; row < table_.rows() && rows.size() < most; ++row) {
      const auto isMissing = [&](Index j) { return std::isnan(table_(row, j)); };
      if (std::none_of(columns.begin(), columns.end(), isMissing)) rows.push_back(row);
    }
    return rows;
  }

  // A column and those most like it, for as long as enough rows have them all. A wide table may have no whole row.
  [[nodiscard]] Columns companionsOf(Index column) const {
    constexpr Index kMostColumns = 64;
    Columns columns{column};
    std::vector<Index> rows = wholeRows(columns, 8 * kScoutedRows);
    const size_t ample = std::min<size_t>(rows.size() / 16, 64);
    for (const Index other : mostAlike(likeness_, column, varying_, kMostColumns - 1)) {
      std::vector<Index> left;
      for (const Index row : rows) {
        if (!std::isnan(table_(row, other))) left.push_back(row);
      }
      if (freedomOf(left) < static_cast<Index>(std::max(columns.size() + kSpareRows, ample))) continue;
      columns.push_back(other);
      rows = std::move(left);
    }
    return columns;
  }

  [[nodiscard]] bool startsGroup(const std::vector<Index>& rows, size_t k) const {
    return k == 0 || (!groups_.empty() && groups_[rows[k]] != groups_[rows[k - 1]]);
  }

  [[nodiscard]] Index freedomOf(const std::vector<Index>& rows) const {
    Index freedom = 0;
    for (size_t k = 0; k < rows.size(); ++k) freedom += static_cast<Index>(!startsGroup(rows, k));
    return freedom;
  }

  // The sums of products about the mean of each group, with each column in units of its span.
  [[nodiscard]] Matrix<double> momentsOf(const Columns& columns, const std::vector<Index>& rows) const {
    Matrix<double> contrasts(rows.size(), columns.size());
    for (Index c = 0; c < contrasts.cols(); ++c) {
      double mean = 0;
      double count = 0;
      // Helmert's contrasts: each row against the mean of those before it.
      for (Index k = 0; k < contrasts.rows(); ++k) {
        const double value = table_(rows[k], columns[c]) / spans_[columns[c]];
        if (startsGroup(rows, k)) std::tie(mean, count) = std::pair(value, 0);
        contrasts(k, c) = (value - mean) * std::sqrt(count / (count + 1));
        mean += (value - mean) / ++count;
      }
    }
    return gram(contrasts);
  }

  // Each column that the earlier ones determine gives a relation. While `scouting`, it only names the columns to search
  // among, in all the rows that have those.
  void searchAmong(const Columns& columns, const std::vector<Index>& rows, bool scouting) {
    constexpr double kZero = 1e-13;
    constexpr double kStandardErrors = 6;
    Matrix<double> moments = momentsOf(columns, rows);
    const Vector<double> squares = moments.diagonal();
    Columns swept;
    for (Index c = 0; c < squares.size(); ++c) {
      const auto freedom = static_cast<double>(freedomOf(rows)) - static_cast<double>(swept.size());
      if (freedom < kSpareRows) return;
      const double variance = std::max(moments(c, c), 0.0) / freedom;
      Relation relation{{columns[c]}, {1}, !groups_.empty(), 0, variance * spans_[columns[c]] * spans_[columns[c]]};
      for (const Index k : swept) {
        const double doubt = -moments(k, k) * (variance + kZero * squares(c) / freedom);
        // A term that varies less than the rounding does is no member: it would take up that noise many times over.
        const double negligible = variance * freedom / squares(k);
        if (moments(k, c) * moments(k, c) <= std::max(kStandardErrors * kStandardErrors * doubt, negligible)) continue;
        relation.columns.push_back(columns[k]);
        relation.weights.push_back(-moments(k, c) * spans_[columns[c]] / spans_[columns[k]]);
      }
      const size_t known = found.size();
      const bool isClose = moments(c, c) <= kMostUnexplained * squares(c) && isWithinRounding(relation);
      if (isClose && (relation.isPerGroup || relation.columns.size() > 1) && isNew(relation)) {
        if (scouting) {
          // A column that did not vary in these rows may be a rare class that belongs to the relation.
          for (Index k = 0; k < squares.size() && !relation.isPerGroup; ++k) {
            if (squares(k) == 0) relation.columns.push_back(columns[k]);
          }
          std::rotate(relation.columns.begin(), relation.columns.begin() + 1, relation.columns.end());
          searchAmong(relation.columns, wholeRows(relation.columns, table_.rows()), false);
        } else if (holdsInEveryRow(relation)) {
          add(relation);
        }
      }
      if (found.size() > known || moments(c, c) <= kZero * squares(c)) continue;
      sweep(moments, c);
      swept.push_back(c);
    }
  }

  // Within a group, slow change could pass for rounding, so none is allowed for.
  [[nodiscard]] double errorOf(const Relation& relation, size_t k) const {
    const Index column = relation.columns[k];
    return std::abs(relation.weights[k]) * (errors_[column] + (relation.isPerGroup ? 0 : steps_(column) / 2));
  }

  [[nodiscard]] bool isWithinRounding(const Relation& relation) const {
    double most = 0;
    for (size_t k = 0; k < relation.columns.size(); ++k) most += errorOf(relation, k) * errorOf(relation, k);
    return relation.variance <= most;
  }

  // Also sets the total.
  bool holdsInEveryRow(Relation& relation) const {
    const std::vector<Index> rows = wholeRows(relation.columns, table_.rows());
    double allowed = 0;
    for (size_t k = 0; k < relation.columns.size(); ++k) allowed += errorOf(relation, k);
    double count = 0;
    for (const Index row : rows) relation.total += (relation.sumAt(table_, row) - relation.total) / ++count;
    for (size_t k = 0; k < rows.size(); ++k) {
      const double sum = relation.sumAt(table_, rows[k]);
      if (relation.isPerGroup && startsGroup(rows, k)) relation.total = sum;
      if (std::abs(sum - relation.total) > 2 * allowed) return false;
    }
    return true;
  }

  // The part of a relation's weights, as a unit vector, that those which were found do not span.
  [[nodiscard]] Vector<double> noveltyOf(const Relation& relation) const {
    Vector<double> weights = zeros<double>(table_.cols());
    for (size_t k = 0; k < relation.columns.size(); ++k) {
      weights(relation.columns[k]) = relation.weights[k] * spans_[relation.columns[k]];
    }
    weights /= std::sqrt(squaredNorm(weights));
    for (const Vector<double>& unit : basis_) {
      addScaled(weights.data(), -dot(weights.data(), unit.data(), unit.size()), unit.data(), unit.size());
    }
    return weights;
  }

  [[nodiscard]] bool isNew(const Relation& relation) const {
    return squaredNorm(noveltyOf(relation)) > kMostUnexplained;
  }

  void add(const Relation& relation) {
    Vector<double>& unit = basis_.emplace_back(noveltyOf(relation));
    unit /= std::sqrt(squaredNorm(unit));
    found.push_back(relation);
  }

  const Matrix<double>& table_;
  const Vector<double>& steps_;
  Columns varying_;
  std::vector<double> spans_;   // of each column: the greatest distance from its first reading
  std::vector<double> errors_;  // of its readings as floating-point numbers
  Matrix<float> likeness_;
  std::vector<Index> groups_;
  std::vector<Vector<double>> basis_;  // orthonormal, of the weights of what was found
};

}  // namespace

std::vector<Relation> findRelations(const Matrix<double>& table, const Vector<double>& steps,
                                    const std::vector<Index>& starts) {
  Search search(table, steps);
  search.run({});
  if (starts.size() > 2) search.run(segmentOfEachRow(starts));
  return std::move(search.found);
}

}  // namespace dtnn
