// A table is a rows x columns matrix with NaN in its gaps. In a series, the rows follow one another in time. A segment
// is a stretch of rows that is a series of its own, such as one patient's visits.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include "support/matrix.h"

namespace dtnn {

struct Timeline {
  Vector<double> times;         // of each row, rising within its segment, in typical steps
  std::vector<double> periods;  // of the cycles that the columns may follow, rising, in the same unit
  std::vector<Index> starts;    // the first row of each segment, and then the number of rows

  [[nodiscard]] Index rows() const { return times.size(); }
  [[nodiscard]] Index segments() const { return static_cast<Index>(starts.size()) - 1; }
  [[nodiscard]] Index length(Index segment) const { return starts[segment + 1] - starts[segment]; }

  [[nodiscard]] Timeline of(Index segment) const {
    return {times.segment(starts[segment], length(segment)), periods, {0, length(segment)}};
  }

  // The mean number of rows in this much time.
  [[nodiscard]] double rowsIn(double duration) const {
    double span = 0;
    for (Index k = 0; k < segments(); ++k) span += times(starts[k + 1] - 1) - times(starts[k]);
    return span > 0 ? duration * static_cast<double>(rows() - segments()) / span : duration;
  }

  // The share of its cycle that has passed at a row, from 0 to 1. A cycle begins at time 0.
  [[nodiscard]] double phase(Index row, double period) const {
    return std::clamp((times(row) - period * std::floor(times(row) / period)) / period, 0.0, 1.0);
  }
};

inline bool hasGaps(const float* values, Index count) {
  return std::any_of(values, values + count, [](float value) { return std::isnan(value); });
}

inline std::vector<Index> observedRows(const float* column, Index rows) {
  std::vector<Index> observed;
  observed.reserve(rows);
  for (Index row = 0; row < rows; ++row) {
    if (!std::isnan(column[row])) observed.push_back(row);
  }
  return observed;
}

inline std::vector<Index> missingRows(const float* column, Index rows) {
  std::vector<Index> missing;
  for (Index row = 0; row < rows; ++row) {
    if (std::isnan(column[row])) missing.push_back(row);
  }
  return missing;
}

// Up to `most` of the rows, evenly spread.
inline std::vector<Index> thinned(const std::vector<Index>& rows, size_t most) {
  std::vector<Index> chosen(std::min(rows.size(), most));
  for (size_t k = 0; k < chosen.size(); ++k) chosen[k] = rows[std::uint64_t{k} * rows.size() / chosen.size()];
  return chosen;
}

// For each row, the segment that it is in.
inline std::vector<Index> segmentOfEachRow(const std::vector<Index>& starts) {
  std::vector<Index> segments;
  for (size_t k = 1; k < starts.size(); ++k) segments.resize(starts[k], static_cast<Index>(k) - 1);
  return segments;
}

}  // namespace dtnn
