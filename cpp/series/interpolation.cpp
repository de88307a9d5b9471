#include "series/interpolation.h"

#include <array>
#include <limits>

namespace dtnn {
namespace {

constexpr size_t kLeastKnots = 4;

// Whether the slopes between the means of consecutive stretches agree, by Student's t.
bool isSteady(const float* column, const Vector<double>& times, const std::vector<Index>& observed) {
  constexpr Index kStretches = 8;
  constexpr double kLeastSquaredT = 12;  // one random walk in 50 passes
  const auto count = static_cast<Index>(observed.size());
  const Index stretches = std::min(kStretches, count);
  if (stretches < 4) return false;
  double sum = 0;
  double squares = 0;
  double lastTime = 0;
  double lastValue = 0;
  for (Index stretch = 0; stretch < stretches; ++stretch) {
    const Index first = count * stretch / stretches;
    const Index end = count * (stretch + 1) / stretches;
    double time = 0;
    double value = 0;
    for (Index k = first; k < end; ++k) {
      time += times(observed[k]);
      value += column[observed[k]];
    }
    time /= static_cast<double>(end - first);
    value /= static_cast<double>(end - first);
    const double slope = stretch == 0 ? 0 : (value - lastValue) / (time - lastTime);
    sum += slope;
    squares += slope * slope;
    lastTime = time;
    lastValue = value;
  }
  const auto slopes = static_cast<double>(stretches - 1);
  const double explained = sum * sum / slopes;
  return explained * (slopes - 1) > kLeastSquaredT * (squares - explained);
}

void extendEnds(float* column, const Vector<double>& times, const Trend& trend, Index end, double value, Index step) {
  for (Index row = end + step; row >= 0 && row < times.size(); row += step) {
    column[row] = static_cast<float>(value + trend.at(times(row)) - trend.at(times(end)));
  }
}

// A cubic smoothing spline is the posterior mean of a twice integrated white noise, seen through noise. This is the
// Kalman filter's state at one observation.
struct Knot {
  double value;
  double slope;
  double valueVariance;
  double covariance;
  double slopeVariance;

  [[nodiscard]] Knot after(double h) const {
    return {value + h * slope, slope, valueVariance + h * (2 * covariance + h * (slopeVariance + h / 3)),
            covariance + h * (slopeVariance + h / 2), slopeVariance + h};
  }
};

// The likelihood of a spline's noise, with the scale of the variances profiled out.
struct Likelihood {
  double squares = std::numeric_limits<double>::min();
  double logs = 0;
  double count = 0;

  [[nodiscard]] double deviance() const { return logs + count * std::log(squares); }
};

// Filters the first knots.size() observations, and adds them to the likelihood.
void filter(std::vector<Knot>& knots, const float* column, const double* times, const std::vector<Index>& observed,
            double noise, Likelihood& likelihood) {
  constexpr double kLargestProduct = 1e100;
  const double first = times[observed[1]] - times[observed[0]];
  const double vague = 1e6 * (first + noise / (first * first));
  knots[0] = {column[observed[0]], 0, noise, 0, vague};
  double variances = 1;  // their product, which saves most of the logarithms
  for (size_t k = 1; k < knots.size(); ++k) {
    const Knot prior = knots[k - 1].after(times[observed[k]] - times[observed[k - 1]]);
    const double variance = prior.valueVariance + noise;
    const double inverse = 1 / variance;
    const double surprise = (column[observed[k]] - prior.value) * inverse;
    knots[k] = {prior.value + prior.valueVariance * surprise, prior.slope + prior.covariance * surprise,
                prior.valueVariance * noise * inverse, prior.covariance * noise * inverse,
                prior.slopeVariance - prior.covariance * prior.covariance * inverse};
    if (k < 2) continue;
    likelihood.squares += surprise * surprise * variance;
    ++likelihood.count;
    variances *= variance;
    if (variances > kLargestProduct || variances < 1 / kLargestProduct) {
      likelihood.logs += std::log(std::exchange(variances, 1));
    }
  }
  likelihood.logs += std::log(variances);
}

// Rauch, Tung and Striebel's backward step, for the mean alone.
void smoothBack(Knot& knot, const Knot& next, double h) {
  const Knot prior = knot.after(h);
  const double determinant = prior.valueVariance * prior.slopeVariance - prior.covariance * prior.covariance;
  if (!(determinant > 0)) return;
  const double valueMiss = next.value - prior.value;
  const double slopeMiss = next.slope - prior.slope;
  const double a = (prior.slopeVariance * valueMiss - prior.covariance * slopeMiss) / determinant;
  const double b = (prior.valueVariance * slopeMiss - prior.covariance * valueMiss) / determinant + h * a;
  knot.value += knot.valueVariance * a + knot.covariance * b;
  knot.slope += knot.covariance * a + knot.slopeVariance * b;
}

}  // namespace

Trend fitTrend(const float* column, const Vector<double>& times) {
  const std::vector<Index> observed = observedRows(column, times.size());
  if (observed.empty()) return {};
  double meanTime = 0;
  double mean = 0;
  for (const Index row : observed) {
    meanTime += times(row);
    mean += column[row];
  }
  meanTime /= static_cast<double>(observed.size());
  mean /= static_cast<double>(observed.size());
  if (!isSteady(column, times, observed)) return {mean};
  double products = 0;
  double squares = 0;
  for (const Index row : observed) {
    products += (times(row) - meanTime) * (column[row] - mean);
    squares += (times(row) - meanTime) * (times(row) - meanTime);
  }
  const double slope = products / squares;
  const double first = times(observed.front());
  const double last = times(observed.back());
  return {mean - slope * meanTime, slope, 2 * first - last, 2 * last - first};
}

double meanOf(const float* column, Index rows) {
  double sum = 0;
  double count = 0;
  for (Index row = 0; row < rows; ++row) {
    if (std::isnan(column[row])) continue;
    sum += column[row];
    ++count;
  }
  return count > 0 ? sum / count : 0;
}

void fillLinearly(float* column, const Vector<double>& times, const Trend& trend) {
  Index last = -1;
  for (Index row = 0; row < times.size(); ++row) {
    if (std::isnan(column[row])) continue;
    if (last < 0) extendEnds(column, times, trend, row, column[row], -1);
    for (Index gap = last + 1; last >= 0 && gap < row; ++gap) {
      const auto share = static_cast<float>((times(gap) - times(last)) / (times(row) - times(last)));
      column[gap] = column[last] + share * (column[row] - column[last]);
    }
    last = row;
  }
  if (last < 0) {
    std::fill_n(column, times.size(), 0.0F);
  } else {
    extendEnds(column, times, trend, last, column[last], 1);
  }
}

double fitSplineNoise(const float* column, const Timeline& timeline) {
  constexpr size_t kSample = 512;
  constexpr int kCandidates = 15;
  const auto candidate = [](Index n) { return std::ldexp(1.0, static_cast<int>(3 * n - 12)); };
  std::array<Likelihood, kCandidates> likelihoods{};
  size_t left = kSample;
  for (Index k = 0; k < timeline.segments() && left >= kLeastKnots; ++k) {
    const Index start = timeline.starts[k];
    const std::vector<Index> observed = observedRows(column + start, timeline.length(k));
    if (observed.size() < kLeastKnots) continue;
    std::vector<Knot> knots(std::min(left, observed.size()));
    left -= knots.size();
    for (Index n = 0; n < kCandidates; ++n) {
      filter(knots, column + start, &timeline.times(start), observed, candidate(n), likelihoods[n]);
    }
  }
  const auto isLikelier = [](const Likelihood& a, const Likelihood& b) { return a.deviance() < b.deviance(); };
  return candidate(std::min_element(likelihoods.begin(), likelihoods.end(), isLikelier) - likelihoods.begin());
}

void fillWithSpline(float* column, const Vector<double>& times, const Trend& trend, double noise) {
  const std::vector<Index> observed = observedRows(column, times.size());
  if (observed.size() < kLeastKnots) return fillLinearly(column, times, trend);
  std::vector<Knot> knots(observed.size());
  Likelihood unused;
  filter(knots, column, times.data(), observed, noise, unused);

  // Across a long gap a cubic can swing far beyond anything seen.
  float lowest = column[observed[0]];
  float highest = lowest;
  for (const Index row : observed) {
    lowest = std::min(lowest, column[row]);
    highest = std::max(highest, column[row]);
  }
  const float margin = (highest - lowest) / 4;
  for (size_t k = knots.size() - 1; k > 0; --k) {
    Knot& left = knots[k - 1];
    const Knot& right = knots[k];
    const double h = times(observed[k]) - times(observed[k - 1]);
    smoothBack(left, right, h);
    for (Index row = observed[k - 1] + 1; row < observed[k]; ++row) {
      const double u = (times(row) - times(observed[k - 1])) / h;
      const double hermite = left.value + u * u * (3 - 2 * u) * (right.value - left.value) +
                             h * u * (1 - u) * ((1 - u) * left.slope - u * right.slope);
      column[row] = std::clamp(static_cast<float>(hermite), lowest - margin, highest + margin);
    }
  }
  extendEnds(column, times, trend, observed.front(), knots.front().value, -1);
  extendEnds(column, times, trend, observed.back(), knots.back().value, 1);
}

Vector<float> movingAverage(const Vector<float>& values, Index width) {
  const Index rows = values.size();
  Vector<double> sums(rows + 1);
  sums(0) = 0;
  for (Index row = 0; row < rows; ++row) sums(row + 1) = sums(row) + values(row);
  Vector<float> means(rows);
  for (Index row = 0; row < rows; ++row) {
    // An even width has no middle, so the two windows nearest to being centred are averaged.
    const Index near = (width - 1) / 2;
    const Index far = width / 2;
    const Index from[2] = {std::max<Index>(row - near, 0), std::max<Index>(row - far, 0)};
    const Index to[2] = {std::min(row + near + 1, rows), std::min(row + far + 1, rows)};
    means(row) = static_cast<float>((sums(to[0]) - sums(from[0]) + sums(to[1]) - sums(from[1])) /
                                    static_cast<double>(to[0] - from[0] + to[1] - from[1]));
  }
  return means;
}

}  // namespace dtnn
