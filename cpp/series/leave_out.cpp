#include "series/leave_out.h"

#include <algorithm>
#include <cmath>

#include "kernels/multiply.h"
#include "kernels/vector.h"
#include "linalg/cholesky.h"

namespace dtnn {

std::vector<std::vector<Index>> columnsOfEach(const Variables& variables) {
  std::vector<std::vector<Index>> all;
  for (Index j = 0; j < static_cast<Index>(variables.size()); ++j) {
    const auto own = std::find_if(all.begin(), all.end(), [&](auto& set) { return variables[set[0]] == variables[j]; });
    (own == all.end() ? all.emplace_back() : *own).push_back(j);
  }
  return all;
}

// With P the precision and G the gaps, the readings have the precision S = P - P_.G P_GG^-1 P_G. and the readings x_B
// of one variable exceed their mean given the others by S_BB^-1 (S x)_B.
Matrix<float> expectFromOthers(const Gaussian& gaussian, const Matrix<float>& table, const Variables& variables) {
  const Matrix<double>& precision = gaussian.precision;
  const Index size = table.cols();
  const std::vector<std::vector<Index>> sets = columnsOfEach(variables);
  Matrix<float> expected(table.rows(), size);
  Vector<double> offsets(size);
  Vector<double> pulls(size);  // S x
  Matrix<double> factor;
  Matrix<double> slopes;  // P_.G P_GG^-1
  Matrix<double> own;     // S_BB
  Matrix<double> excess;
  std::vector<Index> gaps;
  std::vector<Index> set;  // B
  for (Index row = 0; row < table.rows(); ++row) {
    gaps.clear();
    for (Index j = 0; j < size; ++j) {
      if (std::isnan(table(row, j))) gaps.push_back(j);
      offsets(j) = std::isnan(table(row, j)) ? 0 : table(row, j) - gaussian.mean(j);
    }
    const auto count = static_cast<Index>(gaps.size());
    factor.resize(count, count);
    slopes.resize(size, count);
    for (Index a = 0; a < count; ++a) {
      for (Index b = 0; b < count; ++b) factor(b, a) = precision(gaps[b], gaps[a]);
      std::copy_n(&precision(0, gaps[a]), size, &slopes(0, a));
    }
    if (count > 0) {
      factorCholesky(factor);
      solveCholeskyRight(slopes, factor);
    }
    // The slopes of one gap on another are 0, so the order does not matter.
    for (Index a = 0; a < count; ++a) offsets(gaps[a]) = -dot(&slopes(0, a), offsets.data(), size);
    for (Index j = 0; j < size; ++j) expected(row, j) = static_cast<float>(gaussian.mean(j) + offsets(j));

    const auto conditioned = [&](Index i, Index j) {
      double entry = precision(i, j);
      for (Index a = 0; a < count; ++a) entry -= slopes(i, a) * precision(gaps[a], j);
      return entry;
    };
    multiply(pulls, precision, offsets);
    for (const std::vector<Index>& columns : sets) {
      if (const Index j = columns[0]; columns.size() == 1) {
        if (!std::isnan(table(row, j))) expected(row, j) -= static_cast<float>(pulls(j) / conditioned(j, j));
        continue;
      }
      set.clear();
      for (const Index j : columns) {
        if (!std::isnan(table(row, j))) set.push_back(j);
      }
      if (set.empty()) continue;
      const auto width = static_cast<Index>(set.size());
      own.resize(width, width);
      excess.resize(1, width);
      for (Index c = 0; c < width; ++c) {
        excess(c) = pulls(set[c]);
        for (Index d = c; d < width; ++d) own(d, c) = conditioned(set[d], set[c]);
      }
      factorCholesky(own);
      solveCholeskyRight(excess, own);
      for (Index c = 0; c < width; ++c) expected(row, set[c]) -= static_cast<float>(excess(c));
    }
  }
  return expected;
}

}  // namespace dtnn
