#include "trees/forests.h"

#include <numeric>

#include "series/timeline.h"
#include "trees/predictors.h"

namespace dtnn {
namespace {

constexpr TreeSettings kTree{1, 0.6};
// Several rounds of few trees, averaged, beat two rounds of many at the same cost.
constexpr Index kFitRounds = 2;
constexpr Index kFillRounds = 4;

// The rows whose gaps are being filled.
struct Filling {
  const Matrix<float>& readings;
  Matrix<float> linear;
  CodedTable codes;  // of the readings and the latest estimates

  Filling(const Matrix<float>& table, const Gaussian& gaussian, const Variables& variables,
          const std::vector<Coder>& coders)
      : readings(table), linear(expectFromOthers(gaussian, table, variables)), codes(withGapsFrom(linear), coders) {}

  [[nodiscard]] Matrix<float> withGapsFrom(Matrix<float> estimates) const {
    for (Index i = 0; i < readings.size(); ++i) estimates(i) = std::isnan(readings(i)) ? estimates(i) : readings(i);
    return estimates;
  }
};

// The share of the Gaussian estimate that is taken off a target, and added to the leaf's mean: the share of the
// variance that it explains, or at least half.
float linearShareOf(const Filling& examples, Index column, const std::vector<Index>& rows) {
  float unexplained = 0;
  for (const Index row : rows) {
    const float error = examples.readings(row, column) - examples.linear(row, column);
    unexplained += error * error / static_cast<float>(rows.size());
  }
  return std::max(0.5F, 1 - unexplained);
}

// For each row, all bits of the predictors that are its readings. The first predictor is the linear estimate.
std::vector<Codes> readMasks(const Matrix<float>& table, const std::vector<Index>& rows,
                             const std::vector<Index>& others) {
  std::vector<Codes> masks(rows.size());
  auto* to = reinterpret_cast<std::uint8_t*>(masks.data());
  for (const Index row : rows) {
    for (size_t k = 0; k < others.size(); ++k) to[1 + k] = std::isnan(table(row, others[k])) ? 0 : 0xFF;
    to += kPredictors;
  }
  return masks;
}

int sumOf(Codes codes) {
  const auto pairs = __builtin_bit_cast(simd::Pack<std::uint16_t>, codes);
  const auto sums = __builtin_bit_cast(simd::Pack<std::uint64_t>, (pairs & 0xFF) + (pairs >> 8));
  return static_cast<int>((sums[0] + sums[1]) * 0x0001000100010001ULL >> 48U);
}

// The sum of the differences in the masked predictors. Each counts a little even if it is the same.
int distanceBetween(Codes a, Codes b, Codes mask) {
  return 1 + sumOf((simd::greatest(a, b) - simd::least(a, b)) & mask) + sumOf(mask & 1);
}

// A tree looks at a few predictors on its way to a leaf, and some of those are only estimates. So its answer counts by
// how near the leaf is in all that the row has read.
struct Vote {
  float sum = 0;
  float weight = 0;

  void add(float value, int distance) {
    sum += value / static_cast<float>(distance);
    weight += 1 / static_cast<float>(distance);
  }
};

// Goes round the columns of `queries`, and pools the votes of all rounds. While fitting, they are the examples too.
Matrix<float> goRound(const Filling& examples, Filling& queries, const std::vector<Coder>& coders,
                      const Variables& variables, Index rounds, ForestSettings settings) {
  const Matrix<float> relevance = relevanceOf(examples.readings);
  Matrix<float> mean = queries.linear;
  std::vector<std::vector<Vote>> totals(mean.cols());
  Tree tree(kTree);
  Random seeds(settings.seed);
  for (Index round = 0; round < rounds; ++round) {
    for (Index j = 0; j < mean.cols(); ++j) {
      Random random(seeds.bits());
      const std::vector<Index> gaps = missingRows(&queries.readings(0, j), mean.rows());
      const std::vector<Index> known = observedRows(&examples.readings(0, j), examples.readings.rows());
      if (gaps.empty() || known.empty()) continue;
      const std::vector<Index> others = choosePredictors(relevance, variables, j, random);
      const std::vector<Codes> asked = queries.codes.predictors(gaps, &queries.linear(0, j), coders[j], others);
      const std::vector<Codes> given = examples.codes.predictors(known, &examples.linear(0, j), coders[j], others);
      const float share = linearShareOf(examples, j, known);
      Vector<float> targets(known.size());
      for (Index k = 0; k < targets.size(); ++k) {
        targets(k) = examples.readings(known[k], j) - share * examples.linear(known[k], j);
      }

      const std::vector<Codes> masks = readMasks(queries.readings, gaps, others);
      std::vector<Vote> votes(gaps.size());
      totals[j].resize(gaps.size());
      for (Index n = 0; n < settings.trees; ++n) {
        const std::vector<Tree::Leaf>& leaves = tree.leavesOf(asked, given, targets.data(), random.bits());
        for (size_t k = 0; k < gaps.size(); ++k) {
          votes[k].add(leaves[k].mean, distanceBetween(asked[k], given[leaves[k].examples[0]], masks[k]));
        }
      }
      for (size_t k = 0; k < gaps.size(); ++k) {
        const auto estimateBy = [&](const Vote& vote) {
          return share * queries.linear(gaps[k], j) + vote.sum / vote.weight;
        };
        Vote& total = totals[j][k];
        total = {total.sum + votes[k].sum, total.weight + votes[k].weight};
        queries.codes.set(gaps[k], j, estimateBy(votes[k]));
        mean(gaps[k], j) = estimateBy(total);
      }
    }
  }
  return queries.withGapsFrom(std::move(mean));
}

// About `most` of the rows, evenly spread, and more of those that have a rarely observed column.
Matrix<float> sampleRows(const Matrix<float>& table, Index most) {
  const Index leastReadings = most / 16;
  std::vector<Index> all(table.rows());
  std::iota(all.begin(), all.end(), 0);
  std::vector<std::uint8_t> isTaken(all.size());
  for (const Index row : thinned(all, most)) isTaken[row] = 1;
  for (Index j = 0; j < table.cols(); ++j) {
    const std::vector<Index> observed = observedRows(&table(0, j), table.rows());
    Index taken = 0;
    for (const Index row : observed) taken += isTaken[row];
    for (const Index row : thinned(observed, std::max<Index>(leastReadings - taken, 0))) isTaken[row] = 1;
  }
  Matrix<float> sample(std::count(isTaken.begin(), isTaken.end(), 1), table.cols());
  float* to = sample.data();
  for (Index i = 0; i < table.size(); ++i) {
    if (isTaken[i % table.rows()] != 0) *to++ = table(i);
  }
  return sample;
}

}  // namespace

Forests fitForests(const Matrix<float>& table, const Variables& variables, Index mostRows, ForestSettings settings) {
  Forests forests{fitGaussian(table), sampleRows(table, mostRows), {}};
  const std::vector<Coder> coders = codersOf(forests.examples);
  Filling examples(forests.examples, forests.gaussian, variables, coders);
  forests.completed =
      goRound(examples, examples, coders, variables, kFitRounds, {(settings.trees + 1) / 2, ~settings.seed});
  return forests;
}

Matrix<float> fillByForests(const Forests& forests, const Matrix<float>& table, const Variables& variables,
                            ForestSettings settings) {
  const std::vector<Coder> coders = codersOf(forests.examples);
  Filling examples(forests.examples, forests.gaussian, variables, coders);
  for (Index j = 0; j < table.cols(); ++j) {
    for (Index row = 0; row < forests.completed.rows(); ++row) examples.codes.set(row, j, forests.completed(row, j));
  }
  Filling queries(table, forests.gaussian, variables, coders);
  return goRound(examples, queries, coders, variables, kFillRounds, settings);
}

}  // namespace dtnn
