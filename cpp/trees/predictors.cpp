#include "trees/predictors.h"

#include "kernels/multiply.h"
#include "series/likeness.h"
#include "series/timeline.h"

namespace dtnn {

Coder::Coder(const float* column, Index rows) {
  constexpr float kBendInDeviations = 4;
  const std::vector<Index> observed = observedRows(column, rows);
  const float share = 1 / static_cast<float>(observed.size());
  float least = INFINITY;
  float greatest = -INFINITY;
  for (const Index row : observed) {
    least = std::min(least, column[row]);
    greatest = std::max(greatest, column[row]);
    mean_ += share * column[row];
  }
  if (least >= greatest) return;
  bend_ = 0;
  for (const Index row : observed) bend_ += kBendInDeviations * share * std::abs(column[row] - mean_);
  origin_ = flatten(least);
  gain_ = 256 / (flatten(greatest) - origin_);
}

CodedTable::CodedTable(const Matrix<float>& table, const std::vector<Coder>& coders)
    : coders_(coders), rows_(table.rows()), codes_(table.size()) {
  for (Index j = 0; j < table.cols(); ++j) {
    for (Index row = 0; row < rows_; ++row) set(row, j, table(row, j));
  }
}

std::vector<Codes> CodedTable::predictors(const std::vector<Index>& rows, const float* linear, const Coder& coder,
                                          const std::vector<Index>& others) const {
  std::vector<Codes> all(rows.size());
  auto* to = reinterpret_cast<std::uint8_t*>(all.data());
  for (const Index row : rows) {
    to[0] = coder(linear[row]);
    for (size_t k = 0; k < others.size(); ++k) to[1 + k] = codes_[row + others[k] * rows_];
    to += kPredictors;
  }
  return all;
}

std::vector<Coder> codersOf(const Matrix<float>& table) {
  std::vector<Coder> coders;
  coders.reserve(table.cols());
  for (Index j = 0; j < table.cols(); ++j) coders.emplace_back(&table(0, j), table.rows());
  return coders;
}

Matrix<float> relevanceOf(const Matrix<float>& table) {
  constexpr Index kRows = 4096;
  const Matrix<float> units = unitColumns(table, kRows, false);
  const Matrix<float> bends = product(unitColumns(table.cwiseAbs2(), kRows, false).transpose(), units);
  Matrix<float> relevance = gram(units);
  for (Index i = 0; i < bends.size(); ++i) relevance(i) = std::max(relevance(i) * relevance(i), bends(i) * bends(i));
  return relevance;
}

std::vector<Index> choosePredictors(const Matrix<float>& relevance, const Variables& variables, Index target,
                                    Random& random) {
  constexpr float kLeastRelevance = 0.01F;
  Vector<float> scores(relevance.rows());
  for (Index j = 0; j < scores.size(); ++j) {
    scores(j) = (relevance(j, target) + kLeastRelevance) * static_cast<float>(random.uniform());
  }
  std::vector<Index> chosen;
  for (const Index j : descendingOrder(scores)) {
    if (variables[j] != variables[target] && chosen.size() + 1 < kPredictors) chosen.push_back(j);
  }
  return chosen;
}

}  // namespace dtnn
