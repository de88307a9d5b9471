#include "draws/bridges.h"

#include "draws/latent.h"

namespace dtnn {
namespace {

constexpr AutoregressionSettings kSettings{12, 3};

Matrix<float> segmentOf(const Matrix<float>& table, const Timeline& timeline, Index segment) {
  return table.middleRows(timeline.starts[segment], timeline.length(segment));
}

// The table, with the gaps of its last segment filled by an autoregression of `learned`.
Matrix<float> bridge(Matrix<float> table, const Matrix<float>& learned, const Timeline& timeline, Random& random,
                     bool isDrawn) {
  const Index last = timeline.segments() - 1;
  const Autoregression model = fitAutoregression(learned, timeline.of(0), kSettings, random);
  table.middleRows(timeline.starts[last], timeline.length(last)) = fillByAutoregression(
      segmentOf(table, timeline, last), timeline.of(last), model, last == 0, isDrawn ? &random : nullptr);
  return table;
}

// Hides one of every two neighbouring stretches of rows. A column that would be left with few readings keeps them all.
Matrix<float> randomHalf(const Matrix<float>& table, Random& random) {
  constexpr Index kStretches = 16;
  constexpr Index kLeastRows = 24;
  const Index length = std::max(table.rows() / kStretches, kLeastRows);
  std::vector<Index> hidden;
  for (Index first = 0; first + 2 * length <= table.rows(); first += 2 * length) {
    hidden.push_back(first + length * random.below(2));
  }
  Matrix<float> half = table;
  for (Index j = 0; j < table.cols(); ++j) {
    for (const Index first : hidden) std::fill_n(&half(first, j), length, NAN);
    const auto left = static_cast<Index>(observedRows(&half(0, j), half.rows()).size());
    if (left < kLeastRows) std::copy_n(&table(0, j), table.rows(), &half(0, j));
  }
  return half;
}

}  // namespace

BridgeStart prepareBridges(const Matrix<float>& table, const Matrix<float>& expected, const Timeline& timeline,
                           Random& random) {
  BridgeStart start{toLatent(table, timeline, random), {}};
  start.shifts = bridge(start.latent, segmentOf(start.latent, timeline, 0), timeline, random, false);
  for (Index j = 0; j < table.cols(); ++j) {
    // The best estimate of rain is a drizzle, which says little of the latent series.
    const bool isLatent = Ranks(&table(0, j), table.rows()).hasPiles();
    for (Index row = 0; row < table.rows(); ++row) {
      start.shifts(row, j) = isLatent || std::isnan(expected(row, j)) ? 0 : expected(row, j) - start.shifts(row, j);
    }
  }
  return start;
}

Matrix<float> drawBridges(const BridgeStart& start, const Matrix<float>& table, const Timeline& timeline,
                          const Variables& variables, Random& random) {
  const Matrix<float> half = randomHalf(segmentOf(start.latent, timeline, 0), random);
  Matrix<float> drawn = bridge(start.latent, half, timeline, random, true);
  for (const std::vector<Index>& columns : columnsOfEach(variables)) {
    for (const Index j : columns) {
      const Ranks ranks(&table(0, j), table.rows());
      const bool isLatent = ranks.hasPiles();
      const bool isIndicator = isLatent && columns.size() > 1 && ranks.ties.size() == 2;
      const float threshold = isIndicator ? scoreOf(ranks, static_cast<double>(ranks.ties[0].end)) : 0;
      for (const Index row : missingRows(&table(0, j), table.rows())) {
        float& value = drawn(row, j);
        if (isIndicator) {
          value = ranks.ties[0].value + (value - threshold) * (ranks.ties[1].value - ranks.ties[0].value);
        } else {
          value = isLatent ? fromLatent(ranks, value) : value + start.shifts(row, j);
        }
      }
    }
  }
  return drawn;
}

}  // namespace dtnn
