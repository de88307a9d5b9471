#include "series/roughness.h"

#include "series/volatility.h"

namespace dtnn {
namespace {

// How much of a step's weight is left a row further on, in the near window and in the wide one.
constexpr float kNearDecay = 0.6F;
constexpr float kWideDecay = 0.93F;

template <typename Visit>
void forEachStep(const float* column, Index first, Index end, Visit visit) {
  for (Index row = first, last = -1; row < end; ++row) {
    if (std::isnan(column[row])) continue;
    if (last >= 0) visit(last, row, std::abs(column[row] - column[last]) / std::sqrt(static_cast<float>(row - last)));
    last = row;
  }
}

// Sums of steps, and their counts, by some index.
struct Steps {
  Vector<float> sums;
  Vector<float> counts;

  explicit Steps(Index size) : sums(zeros<float>(size)), counts(sums) {}

  void add(Index index, float sum, float count) {
    sums(index) += sum;
    counts(index) += count;
  }

  [[nodiscard]] Steps nearby(float decay) const {
    Steps result(0);
    result.sums = nearbySums(sums.data(), sums.size(), decay);
    result.counts = nearbySums(counts.data(), counts.size(), decay);
    return result;
  }

  // The mean starts from this many steps of typical size.
  [[nodiscard]] float logMean(Index index, float priorCount) const {
    return std::log((sums(index) + priorCount) / (counts(index) + priorCount));
  }
};

// Each step counts at both of its ends.
Steps stepsOf(const float* column, Index rows, float typical) {
  Steps steps(rows);
  forEachStep(column, 0, typical > 0 ? rows : 0, [&](Index from, Index to, float step) {
    steps.add(from, step / typical, 1);
    steps.add(to, step / typical, 1);
  });
  return steps;
}

}  // namespace

double meanStep(const float* column, const std::vector<Index>& starts) {
  double sum = 0;
  double count = 1e-30;
  for (size_t k = 1; k < starts.size(); ++k) {
    forEachStep(column, starts[k - 1], starts[k], [&](Index, Index, float step) {
      sum += step;
      ++count;
    });
  }
  return sum / count;
}

Matrix<float> roughnessAt(const Matrix<float>& table, const Timeline& timeline, const Vector<float>& typical,
                          Index cycle, const std::vector<Index>& positions) {
  Matrix<float> roughness(kRoughnessCount, positions.size());
  Steps inRow(table.rows());
  Index next = 0;
  for (Index j = 0; j < table.cols(); ++j) {
    for (Index k = 0; k < timeline.segments(); ++k) {
      const Index start = timeline.starts[k];
      const Steps own = stepsOf(&table(start, j), timeline.length(k), typical(j));
      for (Index row = 0; row < timeline.length(k); ++row) inRow.add(start + row, own.sums(row), own.counts(row));
      const Index origin = j * table.rows() + start;
      const auto isInside = [&] { return next < roughness.cols() && positions[next] < origin + timeline.length(k); };
      if (!isInside()) continue;
      const Steps near = own.nearby(kNearDecay);
      const Steps wide = own.nearby(kWideDecay);
      Steps atPhase(std::min(cycle, timeline.length(k)));
      for (Index row = 0; row < timeline.length(k); ++row) atPhase.add(row % cycle, own.sums(row), own.counts(row));
      for (; isInside(); ++next) {
        const Index row = positions[next] - origin;
        roughness(0, next) = near.logMean(row, 0.5F);
        roughness(1, next) = wide.logMean(row, 0.5F);
        roughness(3, next) = atPhase.logMean(row % cycle, 0.5F);
      }
    }
  }
  for (Index n = 0; n < roughness.cols(); ++n) roughness(2, n) = inRow.logMean(positions[n] % table.rows(), 0.5F);
  return roughness;
}

}  // namespace dtnn
