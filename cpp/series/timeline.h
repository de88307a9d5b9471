// A table is a rows x columns matrix with NaN in its gaps. In a series, the rows follow one another in time.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "support/matrix.h"

namespace dtnn {

struct Timeline {
  Vector<double> times;         // of each row, rising, in typical steps
  std::vector<double> periods;  // of the cycles that the columns may follow, rising, in the same unit

  [[nodiscard]] Index rows() const { return times.size(); }

  // The mean number of rows in this much time.
  [[nodiscard]] double rowsIn(double duration) const {
    return rows() < 2 ? duration : duration * static_cast<double>(rows() - 1) / (times(rows() - 1) - times(0));
  }

  // The share of its cycle that has passed at a row, in [0, 1).
  [[nodiscard]] double phase(Index row, double period) const {
    return std::fmod(times(row) - times(0), period) / period;
  }
};

inline std::vector<Index> observedRows(const float* column, Index rows) {
  std::vector<Index> observed;
  for (Index row = 0; row < rows; ++row) {
    if (!std::isnan(column[row])) observed.push_back(row);
  }
  return observed;
}

}  // namespace dtnn
