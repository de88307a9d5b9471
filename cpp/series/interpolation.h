// Estimates of one column from itself. Each fills the gaps in place, and gives 0 where nothing is observed.
#pragma once

#include "series/timeline.h"

namespace dtnn {

struct Trend {
  double level = 0;  // at time 0
  double slope = 0;
  double from = 0;  // it levels off outside these times
  double to = 0;

  [[nodiscard]] double at(double time) const { return level + slope * std::min(std::max(time, from), to); }
};

// The least-squares line through the observations if they rise or fall more steadily than a random walk does, and
// otherwise their mean. It goes on to either side for as long as it was seen.
Trend fitTrend(const float* column, const Vector<double>& times);

// Of the observations; 0 if there are none.
double meanOf(const float* column, Index rows);

// Straight lines between the observations. Open ends run parallel to `trend`.
void fillLinearly(float* column, const Vector<double>& times, const Trend& trend = {});

// The most likely smoothness of a cubic smoothing spline, as the variance of the noise over that of the curve's bends.
double fitSplineNoise(const float* column, const Timeline& timeline);

// Open ends run parallel to `trend`.
void fillWithSpline(float* column, const Vector<double>& times, const Trend& trend, double noise);

// The mean over `width` rows around each row, or as many of them as there are.
Vector<float> movingAverage(const Vector<float>& values, Index width);

}  // namespace dtnn
