#include "series/autoregression.h"

#include "kernels/vector.h"
#include "series/baseline.h"
#include "series/innovations.h"
#include "series/interpolation.h"
#include "series/likeness.h"
#include "series/regression.h"
#include "series/volatility.h"

namespace dtnn {
namespace {

constexpr Index kOwnLags = 8;
// A column that begins with a gap is taken to begin this many unobserved rows earlier, in any state, so that it has
// settled by its first row. The others stood still until then.
constexpr Index kRunUp = 32;
constexpr Index kLongestLag = 2100;

// The periods, in rows, of which the table has enough to regress on.
std::vector<Index> seasonalLags(const Timeline& timeline) {
  std::vector<Index> lags;
  for (const double period : timeline.periods) {
    const Index lag = std::lround(timeline.rowsIn(period));
    if (lag > kOwnLags && lag <= std::min(kLongestLag, timeline.rows() / 5)) lags.push_back(lag);
  }
  return lags;
}

// A column's step is regressed on levels and steps, so that shrinking the steps' coefficients leaves a first-order
// model, and a smooth series loses no precision to nearly equal regressors.
Regression onThePast(Index column, Index ownLags, const std::vector<Index>& seasons,
                     const std::vector<Index>& partners) {
  std::vector<Term> terms{{column, 1, {}}};
  for (Index lag = 1; lag < ownLags; ++lag) terms.push_back({column, lag, lag + 1});
  for (const Index lag : seasons) {
    terms.insert(terms.end(), {{column, lag, {}}, {column, lag, lag + 1}, {column, lag - 1, lag}});
  }
  for (const Index partner : partners) terms.insert(terms.end(), {{partner, 1, {}}, {partner, 1, 2}});
  return {{column, 0, 1}, std::move(terms), 1};
}

Regression onThePresent(Index column, const std::vector<Index>& partners) {
  std::vector<Term> terms;
  terms.reserve(partners.size());
  for (const Index partner : partners) terms.push_back({partner, 0, {}});
  return {{column, 0, {}}, std::move(terms), 0};
}

class Solver {
 public:
  // `rest` is the table less its baselines.
  Solver(const Matrix<float>& rest, const Timeline& timeline, Index partners)
      : timeline_(timeline), rows_(rest.rows()) {
    const Index columns = rest.cols();
    const std::vector<Index> seasons = seasonalLags(timeline);
    model_ = {seasons.empty() ? kOwnLags : seasons.back() + 1, LagFilter(columns), LagFilter(columns), {}};
    first_ = model_.margin + kRunUp;
    state_ = gaps_ = model_.precisions = Matrix<float>::Zero(first_ + rows_ + model_.margin, columns);
    known_.resize(rows_, columns);
    Vector<float> counts(columns);
    for (Index j = 0; j < columns; ++j) {
      for (Index row = 0; row < rows_; ++row) {
        state_(first_ + row, j) = rest(row, j);
        gaps_(first_ + row, j) = std::isnan(rest(row, j)) ? 1 : 0;
        known_(row, j) = row < 2 ? 0 : 1 - gaps_(first_ + row, j);
        model_.precisions(first_ + row, j) = 1;
      }
      fillLinearly(&state_(first_, j), timeline.times);
      state_.col(j).segment(model_.margin, kRunUp).setConstant(state_(first_, j));
      if (gaps_(first_, j) > 0) gaps_.col(j).segment(model_.margin, kRunUp).setOnes();
      counts(j) = static_cast<float>(squaredNorm(known_.col(j)));
    }
    chooseRegressors(likenessOf(rest, true), counts, seasons, partners);
  }

  void refit() {
    Matrix<float> innovations = Matrix<float>::Zero(state_.rows(), state_.cols());
    Matrix<float> whitened = innovations;
    fit(past_, model_.predict, state_);
    applyFilter(innovations, model_.predict, state_, model_.margin);
    fit(present_, model_.whiten, innovations);
    applyFilter(whitened, model_.whiten, innovations, model_.margin);
    model_.precisions.middleRows(first_, rows_) = precisionsOf(whitened.middleRows(first_, rows_), known_, timeline_);
    for (Index row = 0; row < kRunUp; ++row) {
      for (Index j = 0; j < state_.cols(); ++j) {
        const float settled = model_.precisions(first_, j) * gaps_(first_, j);
        model_.precisions(model_.margin + row, j) = row < kOwnLags ? std::min(settled, 1.0F) / 4 : settled;
      }
    }
  }

  // Fills the gaps with a draw from the posterior, or without `random` with its mean.
  void fill(Random* random, Stopping stopping) {
    InnovationEnergy energy(model_, gaps_, random);
    minimizeOverGaps(state_, gaps_, energy, stopping);
    restrain();
  }

  // The table's own rows, with their gaps filled.
  auto estimate() { return state_.middleRows(first_, rows_); }

 private:
  // The whitening is triangular: a column is regressed on those with more observations. Short columns get few terms.
  void chooseRegressors(const Matrix<float>& likeness, const Vector<float>& counts, const std::vector<Index>& seasons,
                        Index most) {
    const std::vector<Index> order = descendingOrder(counts);
    for (Index j = 0; j < counts.size(); ++j) {
      const auto count = static_cast<Index>(counts(j));
      const std::vector<Index> earlier(order.begin(), std::find(order.begin(), order.end(), j));
      past_.push_back(onThePast(j, std::min(kOwnLags, 1 + count / 8), seasons,
                                mostAlike(likeness, j, order, std::min(most, count / 24))));
      present_.push_back(onThePresent(j, mostAlike(likeness, j, earlier, std::min(2 * most, count / 4))));
    }
  }

  // Each column is fitted where it is observed, by weighted least squares.
  void fit(std::vector<Regression>& regressions, LagFilter& filter, const Matrix<float>& table) const {
    Vector<float> scales(state_.rows());
    for (Index j = 0; j < state_.cols(); ++j) {
      const float* precisions = &model_.precisions(first_, j);
      const double total = dot(precisions, &known_(0, j), rows_) + 1e-30;
      const auto unit = static_cast<float>(squaredNorm(known_.col(j)) / total);
      for (Index row = 0; row < rows_; ++row) scales(first_ + row) = known_(row, j) * std::sqrt(unit * precisions[row]);
      regressions[j].observe(table, scales.data(), first_, first_ + rows_);
      filter[j] = regressions[j].residualTaps();
    }
  }

  // A fitted model may be slightly unstable, and would then run away over a long open end.
  void restrain() {
    for (Index j = 0; j < state_.cols(); ++j) {
      float most = 0;
      for (Index row = first_; row < first_ + rows_; ++row) {
        most = std::max(most, std::abs(state_(row, j)) * (1 - gaps_(row, j)));
      }
      state_.col(j) = state_.col(j).cwiseMax(-2 * most).cwiseMin(2 * most);
    }
  }

  const Timeline& timeline_;
  Index rows_;
  Index first_ = 0;      // where the table's rows begin, after the margin and the run-up
  Matrix<float> state_;  // the table with its gaps filled
  Matrix<float> gaps_;
  Matrix<float> known_;  // without the padding; 1 where an innovation is of an observation
  std::vector<Regression> past_;
  std::vector<Regression> present_;
  Autoregression model_;
};

}  // namespace

Matrix<float> fillByAutoregression(const Matrix<float>& table, const Timeline& timeline,
                                   AutoregressionSettings settings, Random& random) {
  constexpr Stopping kDraw{25, 0.02};
  constexpr Stopping kMean{240, 0.005};
  Matrix<float> baselines = fitBaselines(table, timeline);
  Solver solver(table - baselines, timeline, settings.partners);
  solver.refit();
  for (Index round = 0; round < settings.refits; ++round) {
    solver.fill(&random, kDraw);
    if (round == 0) {
      // Baselines that were fitted on different rows differ by chance, which would blur the links between columns.
      Matrix<float> next = fitBaselines(baselines + solver.estimate(), timeline);
      solver.estimate() += baselines - next;
      baselines = std::move(next);
    }
    solver.refit();
  }
  solver.fill(nullptr, kMean);
  return baselines + solver.estimate();
}

}  // namespace dtnn
