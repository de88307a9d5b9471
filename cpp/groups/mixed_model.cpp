#include "groups/mixed_model.h"

#include "series/likeness.h"

namespace dtnn {
namespace {

// The rows, sorted into sets: by their group, or by their moment.
struct Sets {
  std::vector<Index> of;  // for each row
  Index count = 0;
};

Sets momentsOf(const Timeline& timeline) {
  Vector<float> times(timeline.rows());
  for (Index row = 0; row < times.size(); ++row) times(row) = static_cast<float>(timeline.times(row));
  Sets moments{std::vector<Index>(timeline.rows()), 0};
  float last = NAN;
  for (const Index row : descendingOrder(times)) {
    moments.count += static_cast<Index>(std::exchange(last, times(row)) != times(row));
    moments.of[row] = moments.count - 1;
  }
  return moments;
}

// The readings of a column in each set.
struct Tally {
  std::vector<double> sums;
  std::vector<double> counts;

  Tally(const float* column, const Sets& sets) : sums(sets.count), counts(sets.count) {
    for (size_t row = 0; row < sets.of.size(); ++row) {
      if (std::isnan(column[row])) continue;
      sums[sets.of[row]] += column[row];
      ++counts[sets.of[row]];
    }
  }

  [[nodiscard]] float mean(Index set) const { return static_cast<float>(sums[set] / counts[set]); }
};

class Panel {
 public:
  Panel(const Matrix<float>& table, const Timeline& timeline)
      : table_(table),
        timeline_(timeline),
        times_(timesWithinGroups(timeline)),
        groups_{segmentOfEachRow(timeline.starts), timeline.segments()},
        moments_(momentsOf(timeline)),
        rest_(table),
        expected_(zeros<float>(table.rows(), table.cols())),
        spreads_(expected_) {}

  // The slope of the readings on time, within their groups.
  [[nodiscard]] double fitTrend(Index j) const {
    Vector<float> times(table_.rows());
    for (Index row = 0; row < times.size(); ++row)
      times(row) = std::isnan(table_(row, j)) ? NAN : static_cast<float>(times_(row));
    times = lessGroupMeans(times.data(), times.data());
    double products = 0;
    double squares = 1e-12;
    for (const Index row : observedRows(times.data(), times.size())) {
      products += times(row) * table_(row, j);
      squares += times(row) * times(row);
    }
    return products / squares;
  }

  void takeTrend(Index j, double trend) {
    for (Index row = 0; row < table_.rows(); ++row) take(row, j, trend * times_(row));
  }

  // By the analysis of variance over the moments. It is 0 unless chance is ruled out, so that patients who happen to
  // come on one day do not move each other's fills.
  [[nodiscard]] double fitShared(Index j) const {
    constexpr double kStandardErrors = 4;
    const Vector<float> offsets = lessGroupMeans(&rest_(0, j), &rest_(0, j));
    const Tally tally(offsets.data(), moments_);
    double squares = 0;
    for (const Index row : observedRows(offsets.data(), offsets.size())) squares += offsets(row) * offsets(row);
    double between = 0;
    double moments = 0;
    double count = 0;
    for (Index moment = 0; moment < moments_.count; ++moment) {
      if (tally.counts[moment] == 0) continue;
      between += tally.sums[moment] * tally.mean(moment);
      count += tally.counts[moment];
      ++moments;
    }
    const double excess = between / moments / ((squares - between) / (count - moments) + 1e-9) - 1;
    const bool isEvident = excess > kStandardErrors * std::sqrt(2 / moments + 2 / (count - moments));
    return isEvident ? excess * moments / count : 0;
  }

  // Each row gets the shrunken mean of the other rows of its moment. Groups need not have the same moments, so their
  // means and those of the moments are found in turns.
  void takeShared(Index j, double shared) {
    constexpr int kTurns = 4;
    Vector<float> effects = zeros<float>(table_.rows());
    for (int turn = 0; turn < kTurns && shared > 0; ++turn) {
      for (Index row = 0; row < effects.size(); ++row) effects(row) = rest_(row, j) - effects(row);
      const Vector<float> offsets = lessGroupMeans(&rest_(0, j), effects.data());
      const Tally tally(offsets.data(), moments_);
      for (Index row = 0; row < effects.size(); ++row) {
        const bool isRead = !std::isnan(offsets(row));
        const double sum = tally.sums[moments_.of[row]] - (isRead ? offsets(row) : 0);
        effects(row) = static_cast<float>(sum / (tally.counts[moments_.of[row]] - (isRead ? 1 : 0) + 1 / shared));
      }
    }
    for (Index row = 0; row < effects.size(); ++row) take(row, j, effects(row));
  }

  // Groups x columns, with NaN where a group has no reading.
  [[nodiscard]] Matrix<float> groupMeans() const {
    Matrix<float> means(groups_.count, table_.cols());
    for (Index j = 0; j < table_.cols(); ++j) {
      const Tally tally(&rest_(0, j), groups_);
      for (Index group = 0; group < groups_.count; ++group) means(group, j) = tally.mean(group);
    }
    return means;
  }

  void takeCentres(const Gaussian& between, const Variables& variables) {
    const Matrix<float> centres = expectFromOthers(between, groupMeans(), variables);
    for (Index j = 0; j < table_.cols(); ++j) {
      for (Index row = 0; row < table_.rows(); ++row) take(row, j, centres(groups_.of[row], j));
    }
  }

  // Leaves the surprises as the rest.
  void takeCourse(Index j, const Course& course) {
    Vector<float> means(table_.rows());
    expectFromGroup(course, &rest_(0, j), timeline_, means.data(), &spreads_(0, j));
    for (Index row = 0; row < table_.rows(); ++row) {
      take(row, j, means(row));
      rest_(row, j) /= spreads_(row, j);
    }
  }

  [[nodiscard]] const Matrix<float>& rest() const { return rest_; }

  [[nodiscard]] Matrix<float> estimate(const Gaussian& within) const {
    Matrix<float> result = fillByConditioning(rest_, within);
    for (Index i = 0; i < result.size(); ++i) result(i) = expected_(i) + spreads_(i) * result(i);
    return result;
  }

 private:
  void take(Index row, Index j, double part) {
    rest_(row, j) -= static_cast<float>(part);
    expected_(row, j) += static_cast<float>(part);
  }

  // `column` less the mean that `source` has in each group.
  [[nodiscard]] Vector<float> lessGroupMeans(const float* column, const float* source) const {
    const Tally tally(source, groups_);
    Vector<float> offsets(table_.rows());
    for (Index row = 0; row < offsets.size(); ++row) offsets(row) = column[row] - tally.mean(groups_.of[row]);
    return offsets;
  }

  const Matrix<float>& table_;
  const Timeline& timeline_;
  Vector<double> times_;
  Sets groups_;
  Sets moments_;
  Matrix<float> rest_;      // the readings less the terms that have been taken
  Matrix<float> expected_;  // the sum of those terms
  Matrix<float> spreads_;
};

}  // namespace

MixedModel fitMixedModel(const Matrix<float>& table, const Timeline& timeline, const Variables& variables,
                         bool ordered) {
  MixedModel model{std::vector<GroupedColumn>(table.cols()), {}, {}};
  Panel panel(table, timeline);
  for (Index j = 0; j < table.cols() && ordered; ++j) {
    panel.takeTrend(j, model.columns[j].trend = panel.fitTrend(j));
    panel.takeShared(j, model.columns[j].shared = panel.fitShared(j));
  }
  panel.takeCentres(model.between = fitGaussian(panel.groupMeans()), variables);
  for (Index j = 0; j < table.cols(); ++j) {
    panel.takeCourse(j, model.columns[j].course = fitCourse(&panel.rest()(0, j), timeline, ordered));
  }
  model.within = fitGaussian(panel.rest());
  return model;
}

Matrix<float> fillByMixedModel(const MixedModel& model, const Matrix<float>& table, const Timeline& timeline,
                               const Variables& variables) {
  Panel panel(table, timeline);
  for (Index j = 0; j < table.cols(); ++j) {
    panel.takeTrend(j, model.columns[j].trend);
    panel.takeShared(j, model.columns[j].shared);
  }
  panel.takeCentres(model.between, variables);
  for (Index j = 0; j < table.cols(); ++j) panel.takeCourse(j, model.columns[j].course);
  return panel.estimate(model.within);
}

}  // namespace dtnn
