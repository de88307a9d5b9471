#include "series/autoregression.h"

#include "kernels/vector.h"
#include "series/gap_solver.h"
#include "series/likeness.h"
#include "series/regression.h"

namespace dtnn {
namespace {

constexpr Stopping kDraw{15, 0.05};
constexpr Stopping kMean{240, 0.005};

// The periods, in rows, of which the table has enough to regress on.
std::vector<Index> seasonalLags(const Timeline& timeline) {
  std::vector<Index> lags;
  for (const double period : timeline.periods) {
    const Index lag = std::lround(timeline.rowsIn(period));
    if (lag > kOwnLags && lag <= std::min(kLongestLag, timeline.rows() / timeline.segments() / 5)) lags.push_back(lag);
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

// For each column, a regression on the past, and one of its innovation on those of other columns.
struct Regressions {
  std::vector<Regression> past;
  std::vector<Regression> present;
};

// The whitening is triangular: a column is regressed on those with more observations. Short columns get few terms.
Regressions chooseRegressors(const Matrix<float>& rest, const Matrix<float>& known, const std::vector<Index>& seasons,
                             Index most) {
  const Matrix<float> likeness = likenessOf(rest, true);
  Vector<float> counts(known.cols());
  for (Index j = 0; j < counts.size(); ++j) counts(j) = static_cast<float>(squaredNorm(known.col(j)));
  const std::vector<Index> order = descendingOrder(counts);
  Regressions regressions;
  for (Index j = 0; j < counts.size(); ++j) {
    const auto count = static_cast<Index>(counts(j));
    const std::vector<Index> earlier(order.begin(), std::find(order.begin(), order.end(), j));
    regressions.past.push_back(onThePast(j, std::min(kOwnLags, 1 + count / 8), seasons,
                                         mostAlike(likeness, j, order, std::min(most, count / 24))));
    regressions.present.push_back(onThePresent(j, mostAlike(likeness, j, earlier, std::min(2 * most, count / 4))));
  }
  return regressions;
}

// Each column is fitted where it is observed, by weighted least squares.
LagFilter fitFilter(std::vector<Regression>& regressions, const Matrix<float>& padded, const GapSolver& solver) {
  LagFilter filter;
  for (Index j = 0; j < padded.cols(); ++j) {
    regressions[j].observe(padded, solver.scalesOf(j).data(), solver.first(), solver.end());
    filter.push_back(regressions[j].residualTaps());
  }
  return filter;
}

Vector<float> largestMagnitudes(const Matrix<float>& table) {
  Vector<float> largest = zeros<float>(table.cols());
  for (Index j = 0; j < table.cols(); ++j) {
    for (Index row = 0; row < table.rows(); ++row) largest(j) = std::max(largest(j), std::abs(table(row, j)));
  }
  return largest;
}

// Without the taps that reach back beyond this lag.
LagFilter shortened(LagFilter filter, Index lag) {
  for (std::vector<Tap>& taps : filter) {
    taps.erase(std::remove_if(taps.begin(), taps.end(), [=](const Tap& tap) { return tap.lag > lag; }), taps.end());
  }
  return filter;
}

Index longestLag(const LagFilter& filter) {
  Index longest = kOwnLags;
  for (const std::vector<Tap>& taps : filter) {
    for (const Tap& tap : taps) longest = std::max(longest, tap.lag);
  }
  return longest;
}

}  // namespace

Autoregression fitAutoregression(const Matrix<float>& table, const Timeline& timeline, AutoregressionSettings settings,
                                 Random& random) {
  Autoregression model{fitBaselines(table, timeline), {}, {}, {}, {}};
  const Matrix<float> baselines = model.baselines.at(timeline);
  const Matrix<float> rest = table - baselines;
  model.reaches = largestMagnitudes(rest);
  const std::vector<Index> seasons = seasonalLags(timeline);
  GapSolver solver(rest, timeline, seasons.empty() ? kOwnLags : seasons.back() + 1, model.reaches);
  Regressions regressions = chooseRegressors(rest, solver.known(), seasons, settings.partners);
  // The first weights are those of random walks, so that even the first fit is not led by a few turbulent stretches.
  for (Index j = 0; j < table.cols(); ++j) {
    model.predict.push_back({{j, 0, 1}, {j, 1, -1}});
    model.whiten.push_back({{j, 0, 1}});
  }
  solver.setFilters(model.predict, model.whiten);
  solver.followVolatility(nullptr);
  for (Index round = 0;; ++round) {
    model.predict = fitFilter(regressions.past, solver.state(), solver);
    model.whiten = fitFilter(regressions.present, solver.filtered(model.predict, solver.state()), solver);
    solver.setFilters(model.predict, model.whiten);
    model.variances = solver.followVolatility(nullptr);
    if (round == settings.refits) return model;
    solver.fill(&random, kDraw);
    if (round == 0) {
      // Baselines that were fitted on different rows differ by chance, which would blur the links between columns.
      const Matrix<float> filled = baselines + solver.estimate();
      model.baselines = fitBaselines(filled, timeline);
      solver.setEstimate(filled - model.baselines.at(timeline));
    }
  }
}

Matrix<float> fillByAutoregression(const Matrix<float>& table, const Timeline& timeline, const Autoregression& model,
                                   bool isPlaced, Random* draw) {
  const Matrix<float> baselines =
      (isPlaced ? model.baselines : alignBaselines(model.baselines, table, timeline)).at(timeline);
  const Matrix<float> rest = table - baselines;
  const LagFilter predict = shortened(model.predict, table.rows() + kOwnLags);
  GapSolver solver(rest, timeline, longestLag(predict), largestMagnitudes(rest).cwiseMax(model.reaches));
  solver.setFilters(predict, model.whiten);
  solver.assumeVariances(model.variances);
  // The innovations beside a gap are as large as they really are only if it is filled with a draw.
  Random random(1);
  solver.fill(&random, kDraw);
  solver.followVolatility(&model.variances);
  solver.followDrift();
  solver.fill(draw, kMean, true);
  return baselines + solver.estimate();
}

}  // namespace dtnn
