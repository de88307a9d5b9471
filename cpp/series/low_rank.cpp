#include "series/low_rank.h"

#include "baselines/truncated_completion.h"
#include "series/timeline.h"

namespace dtnn {
namespace {

struct Unit {
  double zero;
  double size;
};

// A column is measured from its least value, since a busy day is more like a multiple of a quiet one than like a shift
// of it; and in units of its noise, so that the clearest columns shape the factors. Neither depends on its own unit.
Unit unitOf(const float* column, Index rows) {
  constexpr double kLeastNoise = 0.05;  // for a column of unit variance
  const std::vector<Index> observed = observedRows(column, rows);
  if (observed.empty()) return {0, 1};
  double least = column[observed[0]];
  double bends = 0;
  for (size_t k = 0; k < observed.size(); ++k) {
    least = std::min<double>(least, column[observed[k]]);
    if (k >= 2) bends += std::abs(column[observed[k]] - 2 * column[observed[k - 1]] + column[observed[k - 2]]);
  }
  return {least, kLeastNoise + bends / static_cast<double>(2 * observed.size())};
}

}  // namespace

Matrix<float> fillByLowRank(const Matrix<float>& table, Index fold) {
  constexpr double kTruncation = 0.2;
  constexpr double kGrowth = 1.2;
  constexpr StopRule kStopping{30, 1e-3};
  const Index rows = table.rows();
  const Shape shape{fold, (rows + fold - 1) / fold, table.cols()};
  Observations observations{shape, Matrix<double>::Constant(shape.pixels(), shape.depth, NAN)};
  std::vector<Unit> units;
  for (Index j = 0; j < table.cols(); ++j) {
    const Unit unit = units.emplace_back(unitOf(&table(0, j), rows));
    for (Index row = 0; row < rows; ++row) observations.values(row, j) = (table(row, j) - unit.zero) / unit.size;
  }
  TruncatedCompletion method(observations, kTruncation, kGrowth);
  iterate(method, kStopping);
  Matrix<float> estimate(rows, table.cols());
  for (Index j = 0; j < table.cols(); ++j) {
    for (Index row = 0; row < rows; ++row) {
      estimate(row, j) = static_cast<float>(units[j].zero + units[j].size * method.estimate()(row, j));
    }
  }
  return estimate;
}

}  // namespace dtnn
