// The estimators of tables. The outputs of a fit are its parameters, which its fill gets as inputs of the same names.
#include "boundary/table.h"
#include "series/autoregression.h"
#include "series/conditional.h"
#include "series/interpolation.h"
#include "series/low_rank.h"
#include "series/transposed.h"
#include "support/fail.h"

namespace dtnn {
namespace {

// Fills each column of each segment that has a gap, from itself alone.
template <typename Fill>
void interpolate(Fill fill) {
  Matrix<float> table = readTable();
  const Timeline timeline = readTimeline();
  for (Index k = 0; k < timeline.segments(); ++k) {
    const Vector<double> times = timeline.of(k).times;
    for (Index j = 0; j < table.cols(); ++j) {
      float* column = &table(timeline.starts[k], j);
      if (hasGaps(column, times.size())) fill(column, times, fitTrend(column, times), j);
    }
  }
  job::output("estimate", table);
}

// Four numbers for each tap: the column that it writes, the one that it reads, its lag and its weight.
void outputFilter(const char* name, const LagFilter& filter) {
  std::vector<double> list;
  for (size_t j = 0; j < filter.size(); ++j) {
    for (const Tap& tap : filter[j]) {
      for (const double value : {static_cast<double>(j), static_cast<double>(tap.column), static_cast<double>(tap.lag),
                                 double{tap.weight}}) {
        list.push_back(value);
      }
    }
  }
  outputList(name, list);
}

LagFilter readFilter(const char* name, Index columns, Index longestLag) {
  const Matrix<double> taps = job::matrix<double>(name, 4, job::length(name) / 4);
  LagFilter filter(columns);
  for (Index n = 0; n < taps.cols(); ++n) {
    const auto index = [&](Index k, Index end) {
      require(taps(k, n) >= 0 && taps(k, n) < static_cast<double>(end), "A tap of the job is out of range.");
      return static_cast<Index>(taps(k, n));
    };
    filter[index(0, columns)].push_back({index(1, columns), index(2, longestLag + 1), static_cast<float>(taps(3, n))});
  }
  return filter;
}

Autoregression readAutoregression(Index columns, const Timeline& timeline) {
  Autoregression model{{{}, job::matrix<float>("profiles", countBins(timeline.periods), columns)},
                       readFilter("predict", columns, kLongestLag + 1),
                       readFilter("whiten", columns, 0),
                       job::matrix<float>("variances", columns, 1),
                       job::matrix<float>("reaches", columns, 1)};
  const Matrix<double> trends = job::matrix<double>("trends", 4, columns);
  for (Index j = 0; j < columns; ++j)
    model.baselines.trends.push_back({trends(0, j), trends(1, j), trends(2, j), trends(3, j)});
  return model;
}

}  // namespace

DTNN_TASK(tableFitMean) {
  const Matrix<float> table = readTable();
  Matrix<double> means(table.cols(), 1);
  for (Index j = 0; j < table.cols(); ++j) means(j) = meanOf(&table(0, j), table.rows());
  job::output("means", means);
}

DTNN_TASK(tableFillMean) {
  Matrix<float> table = readTable();
  const Matrix<float> means = job::matrix<float>("means", table.cols(), 1);
  for (Index j = 0; j < table.cols(); ++j) std::fill_n(&table(0, j), table.rows(), means(j));
  job::output("estimate", table);
}

DTNN_TASK(tableFillLinear) {
  interpolate([](float* column, const Vector<double>& times, const Trend& trend, Index) {
    fillLinearly(column, times, trend);
  });
}

DTNN_TASK(tableFitSpline) {
  const Matrix<float> table = readTable();
  const Timeline timeline = readTimeline();
  const Matrix<float> wanted = job::matrix<float>("wanted", table.cols(), 1);
  Matrix<double> noises(table.cols(), 1);
  for (Index j = 0; j < table.cols(); ++j) noises(j) = wanted(j) > 0 ? fitSplineNoise(&table(0, j), timeline) : 1;
  job::output("noises", noises);
}

DTNN_TASK(tableFillSpline) {
  const Matrix<double> noises = job::matrix<double>("noises", job::shape().depth, 1);
  interpolate([&](float* column, const Vector<double>& times, const Trend& trend, Index j) {
    fillWithSpline(column, times, trend, noises(j));
  });
}

DTNN_TASK(tableFitAutoregression) {
  Random random(job::seed());
  const Timeline timeline = readTimeline();
  const Autoregression model =
      fitAutoregression(readTable(), timeline, {job::integer("partners"), job::integer("refits")}, random);
  std::vector<double> trends;
  for (const Trend& trend : model.baselines.trends) {
    for (const double value : {trend.level, trend.slope, trend.from, trend.to}) trends.push_back(value);
  }
  outputList("periods", timeline.periods);
  outputList("trends", trends);
  job::output("profiles", model.baselines.profiles);
  outputFilter("predict", model.predict);
  outputFilter("whiten", model.whiten);
  job::output("variances", Matrix<float>(model.variances));
  job::output("reaches", Matrix<float>(model.reaches));
}

DTNN_TASK(tableFillAutoregression) {
  Matrix<float> table = readTable();
  const Timeline timeline = readTimeline();
  const Autoregression model = readAutoregression(table.cols(), timeline);
  for (Index k = 0; k < timeline.segments(); ++k) {
    const Matrix<float> segment = table.middleRows(timeline.starts[k], timeline.length(k));
    if (!hasGaps(segment.data(), segment.size())) continue;
    table.middleRows(timeline.starts[k], timeline.length(k)) =
        fillByAutoregression(segment, timeline.of(k), model, job::flag("isPlaced"));
  }
  job::output("estimate", table);
}

DTNN_TASK(tableFitConditional) {
  const Gaussian model = fitGaussian(readTable());
  job::output("mean", Matrix<double>(model.mean));
  job::output("precision", model.precision);
}

DTNN_TASK(tableFillConditional) {
  const Matrix<float> table = readTable();
  const Gaussian model{job::matrix<double>("mean", table.cols(), 1),
                       job::matrix<double>("precision", table.cols(), table.cols())};
  job::output("estimate", fillByConditioning(table, model));
}

DTNN_TASK(tableFillLowRank) { job::output("estimate", fillByLowRank(readTable(), job::integer("fold"))); }

DTNN_TASK(tableFillAcrossRows) { job::output("estimate", fillAcrossRows(readTable())); }

DTNN_TASK(tableFillAlongRows) {
  Random random(job::seed());
  const Matrix<float> table = readTable();
  job::output("estimate", fillAlongRows(table, job::matrix<double>("scales", 2, table.cols()), random));
}

DTNN_TASK(tableFillNearest) { job::output("estimate", fillFromNearestRows(readTable())); }

}  // namespace dtnn
