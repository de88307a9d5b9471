// Which columns of a table tell most about one another.
#pragma once

#include <vector>

#include "support/matrix.h"

namespace dtnn {

// Up to `most` evenly spread rows of the columns, or of their steps from the row before, centred and of unit norm, with
// 0 in the gaps. Their Gram matrix is about the correlations, less so where there are gaps.
Matrix<float> unitColumns(const Matrix<float>& table, Index most, bool steps);

// Entry (i, j) is about the squared correlation of two columns, plus that of their steps where the rows have an order.
// It is less where column i has the same gaps as column j.
Matrix<float> likenessOf(const Matrix<float>& table, bool ordered);

// Up to `most` of the candidates that are most like a column, itself aside.
std::vector<Index> mostAlike(const Matrix<float>& likeness, Index column, std::vector<Index> candidates, Index most);

struct ColumnSet {
  std::vector<Index> members;
  std::vector<Index> guests;  // members of other sets that are more like some of these than their own fellows are
};

// Splits the columns into sets of equal size, each of columns that are alike. Its cost grows as columns x
// log(sets).
std::vector<ColumnSet> splitIntoSets(const Matrix<float>& table, Index count);

// The positions of the values, from the greatest to the least. Ties keep their order.
std::vector<Index> descendingOrder(const Vector<float>& values);

}  // namespace dtnn
