#include "groups/course.h"

#include <array>

namespace dtnn {
namespace {

// The level, the slope and the drift.
constexpr int kStates = 3;
constexpr int kDrift = 2;
using State = std::array<double, kStates>;
using Square = std::array<State, kStates>;

double inner(const State& a, const State& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

State times(const Square& m, const State& x) { return {inner(m[0], x), inner(m[1], x), inner(m[2], x)}; }

// What a step in time does to a vector and a matrix over the states, forwards or backwards.
void fade(State& vector, Square& matrix, double kept) {
  vector[kDrift] *= kept;
  for (int k = 0; k < kStates; ++k) {
    matrix[k][kDrift] *= kept;
    matrix[kDrift][k] *= kept;
  }
}

// The filter's forecast of a row from the earlier readings of its group.
struct Forecast {
  double mean;
  double variance;
  State covariance;  // with the state
  double kept;       // the share of the drift that is left from the row before
};

double keptAt(const Course& course, const Vector<double>& moments, Index row) {
  return std::exp(-std::abs(moments(row) - moments(row - 1)) / course.memory);
}

void filter(const Course& course, const float* column, const Vector<double>& moments, Index first, Index end,
            std::vector<Forecast>& forecasts) {
  State state{};
  Square doubt{{{course.level, 0, 0}, {0, course.slope, 0}, {0, 0, course.drift}}};
  forecasts.resize(end - first);
  for (Index row = first; row < end; ++row) {
    const double kept = row > first ? keptAt(course, moments, row) : 1;
    fade(state, doubt, kept);
    doubt[kDrift][kDrift] += course.drift * (1 - kept * kept);
    const State loads{1, moments(row), 1};
    const State covariance = times(doubt, loads);
    const double variance = std::max(inner(loads, covariance), 0.0) + course.noise;
    const Forecast& forecast = forecasts[row - first] = {inner(loads, state), variance, covariance, kept};
    if (std::isnan(column[row])) continue;
    for (int a = 0; a < kStates; ++a) {
      const double gain = covariance[a] / variance;
      state[a] += gain * (column[row] - forecast.mean);
      for (int b = 0; b < kStates; ++b) doubt[a][b] -= gain * covariance[b];
    }
  }
}

struct Fit {
  double deviance;
  double scale;  // the likeliest factor for all the variances
};

// Over the starts of groups that are spread through the table.
Fit fitOf(const Course& course, const float* column, const Timeline& timeline, const Vector<double>& moments) {
  constexpr Index kRows = 4096;
  constexpr Index kRowsOfAGroup = 512;
  const auto groups = static_cast<Index>(timeline.starts.size()) - 1;
  const Index stride = 1 + groups * std::min(timeline.rows() / groups, kRowsOfAGroup) / kRows;
  std::vector<Forecast> forecasts;
  double logs = 0;
  double squares = 1e-12;
  double count = 1e-12;
  for (Index group = 0; group < groups; group += stride) {
    const Index first = timeline.starts[group];
    const Index end = std::min(timeline.starts[group + 1], first + kRowsOfAGroup);
    filter(course, column, moments, first, end, forecasts);
    for (Index row = first; row < end; ++row) {
      if (std::isnan(column[row])) continue;
      const Forecast& forecast = forecasts[row - first];
      logs += std::log(forecast.variance);
      squares += (column[row] - forecast.mean) * (column[row] - forecast.mean) / forecast.variance;
      ++count;
    }
  }
  return {logs + count * std::log(squares / count), squares / count};
}

}  // namespace

Vector<double> timesWithinGroups(const Timeline& timeline) {
  Vector<double> moments(timeline.rows());
  for (size_t group = 1; group < timeline.starts.size(); ++group) {
    const Index first = timeline.starts[group - 1];
    const Index end = timeline.starts[group];
    double sum = 0;
    for (Index row = first; row < end; ++row) sum += timeline.times(row) - timeline.times(first);
    for (Index row = first; row < end; ++row) {
      moments(row) = timeline.times(row) - timeline.times(first) - sum / static_cast<double>(end - first);
    }
  }
  return moments;
}

Course fitCourse(const float* column, const Timeline& timeline, bool ordered) {
  constexpr int kMostPasses = 40;
  constexpr double kFinestFactor = 1.3;
  constexpr double kLeastGain = 0.05;  // in the deviance, so that the search does not creep along a ridge
  const Vector<double> moments = timesWithinGroups(timeline);
  double spread = 0;
  for (const double moment : moments) spread += moment * moment / static_cast<double>(moments.size());

  // A pattern search on the logs of the variances, in units of the noise.
  Course course = ordered ? Course{2, 0.2 / (spread + 1), 1, 1, 3} : Course{};
  course.level = 2;
  Fit best = fitOf(course, column, timeline, moments);
  double factor = 4;
  for (int pass = 0; pass < kMostPasses && factor >= kFinestFactor; ++pass) {
    const double before = best.deviance;
    for (double* term : {&course.level, &course.slope, &course.drift, &course.memory, &course.noise}) {
      if (!ordered && term != &course.level) break;
      for (const double tried : {*term * factor, *term / factor}) {
        const double kept = std::exchange(*term, std::clamp(tried, 1e-12, 1e6));
        const Fit fit = fitOf(course, column, timeline, moments);
        if (fit.deviance < best.deviance - kLeastGain) {
          best = fit;
          break;
        }
        *term = kept;
      }
    }
    if (best.deviance == before) factor = std::sqrt(factor);
  }
  for (double* term : {&course.level, &course.slope, &course.drift, &course.noise}) *term *= best.scale;
  course.noise += 1e-9 * course.level + 1e-12;  // the filter loses more digits than a double has below this
  return course;
}

// The disturbance smoother, which also gives each reading's error when it is left out (de Jong 1989).
void expectFromGroup(const Course& course, const float* column, const Timeline& timeline, float* means,
                     float* spreads) {
  const Vector<double> moments = timesWithinGroups(timeline);
  std::vector<Forecast> forecasts;
  for (size_t group = 1; group < timeline.starts.size(); ++group) {
    const Index first = timeline.starts[group - 1];
    filter(course, column, moments, first, timeline.starts[group], forecasts);
    State pull{};     // r: the slope of the later readings' log-likelihood in the state
    Square weight{};  // N: its variance
    for (Index row = timeline.starts[group] - 1; row >= first; --row) {
      const auto& [mean, variance, covariance, kept] = forecasts[row - first];
      const State weighted = times(weight, covariance);
      const double explained = inner(covariance, weighted);
      double left = variance - explained;
      if (std::isnan(column[row])) {
        means[row] = static_cast<float>(mean + inner(covariance, pull));
      } else {
        const double score = (column[row] - mean - inner(covariance, pull)) / variance;
        left = variance / (1 + explained / variance);
        means[row] = static_cast<float>(column[row] - score * left);
        const State loads{1, moments(row), 1};
        for (int a = 0; a < kStates; ++a) {
          pull[a] += loads[a] * score;
          for (int b = 0; b < kStates; ++b) {
            weight[a][b] += loads[a] * loads[b] / left - (loads[a] * weighted[b] + weighted[a] * loads[b]) / variance;
          }
        }
      }
      spreads[row] = static_cast<float>(std::sqrt(std::max(left, course.noise)));
      fade(pull, weight, kept);
    }
  }
}

Vector<float> simulateCourse(const Course& course, const Timeline& timeline, Random& random) {
  const Vector<double> moments = timesWithinGroups(timeline);
  const auto draw = [&](double variance) { return std::sqrt(variance) * random.normal(); };
  Vector<float> column(timeline.rows());
  for (size_t group = 1; group < timeline.starts.size(); ++group) {
    const Index first = timeline.starts[group - 1];
    const double level = draw(course.level);
    const double slope = draw(course.slope);
    double drift = 0;
    for (Index row = first; row < timeline.starts[group]; ++row) {
      const double kept = row > first ? keptAt(course, moments, row) : 0;
      drift = kept * drift + draw(course.drift * (1 - kept * kept));
      column(row) = static_cast<float>(level + slope * moments(row) + drift + draw(course.noise));
    }
  }
  return column;
}

}  // namespace dtnn
