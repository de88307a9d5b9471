// How one variable runs within a group: a linear mixed model with serial correlation (Diggle 1988).
//
//   reading = the group's level + its slope x time + a drift that forgets its past + noise
//
// The three random terms are the state of a Kalman filter, so the cost is linear in the rows, however uneven their
// times.
#pragma once

#include "series/timeline.h"
#include "support/random.h"

namespace dtnn {

// The variance of each term over the groups. Time is counted from the middle of each group.
struct Course {
  double level = 0;
  double slope = 0;
  double drift = 0;
  double noise = 1;
  double memory = 1;  // the time in which the drift's correlation falls to 1 / e
};

// Of each row: its time less the mean time of its group.
Vector<double> timesWithinGroups(const Timeline& timeline);

// By maximum likelihood, for a column of mean 0 with NaN in its gaps. Rows without order have only a level and noise.
Course fitCourse(const float* column, const Timeline& timeline, bool ordered);

// For every row, the mean and the standard deviation of its reading given the other readings of its group.
void expectFromGroup(const Course& course, const float* column, const Timeline& timeline, float* means, float* spreads);

// A column of readings that follow the course.
Vector<float> simulateCourse(const Course& course, const Timeline& timeline, Random& random);

}  // namespace dtnn
