// What a tree sees of a table: a byte for each entry, and for each target a choice of the other columns.
#pragma once

#include <cmath>

#include "series/leave_out.h"
#include "support/random.h"
#include "trees/tree.h"

namespace dtnn {

// A rising map from a column's values to bytes. It is about linear among most readings and flattens beyond them, so
// that a long tail does not crowd them into a few codes.
class Coder {
 public:
  // From the readings of a column with NaN in its gaps.
  Coder(const float* column, Index rows);

  [[nodiscard]] std::uint8_t operator()(float value) const {
    const float code = (flatten(value) - origin_) * gain_;
    return static_cast<std::uint8_t>(code > 0 ? std::min(code, 255.0F) : 0);
  }

 private:
  [[nodiscard]] float flatten(float value) const { return (value - mean_) / (bend_ + std::abs(value - mean_)); }

  float mean_ = 0;
  float bend_ = 1;  // the distance from the mean at which the slope has fallen to a quarter
  float origin_ = 0;
  float gain_ = 0;
};

// The codes of a table without gaps.
class CodedTable {
 public:
  // There is a coder for each column, and they outlive this.
  CodedTable(const Matrix<float>& table, const std::vector<Coder>& coders);

  void set(Index row, Index column, float value) { codes_[row + column * rows_] = coders_[column](value); }

  // The predictors in some rows: a linear estimate of the target, which has an entry for every row, and `others`.
  [[nodiscard]] std::vector<Codes> predictors(const std::vector<Index>& rows, const float* linear, const Coder& coder,
                                              const std::vector<Index>& others) const;

 private:
  const std::vector<Coder>& coders_;
  Index rows_;
  std::vector<std::uint8_t> codes_;
};

std::vector<Coder> codersOf(const Matrix<float>& table);

// Entry (i, j) says how much column i tells of column j, from 0 to about 1, even if the relation is not monotonic.
Matrix<float> relevanceOf(const Matrix<float>& table);

// The columns of other variables, or as many as fit beside the linear estimate. Relevant ones are likelier, but all
// have a chance, since some only matter together.
std::vector<Index> choosePredictors(const Matrix<float>& relevance, const Variables& variables, Index target,
                                    Random& random);

}  // namespace dtnn
