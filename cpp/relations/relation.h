// Exact relations between the columns of a table, which has NaN in its gaps.
//
// A relation is a weighted sum of columns that is the same in every row that has them all, or in every such row of a
// group. That one form covers one-hot columns, shares of 100, parts of a total, a quantity in two units, and a constant
// of each group.
#pragma once

#include <cmath>
#include <vector>

#include "support/matrix.h"

namespace dtnn {

struct Relation {
  std::vector<Index> columns;
  std::vector<double> weights;
  bool isPerGroup = false;
  double total = 0;     // unless each group has its own
  double variance = 0;  // about the total, which the rounding of the readings leaves

  // NaN if the row lacks one of the columns.
  [[nodiscard]] double sumAt(const Matrix<double>& table, Index row) const {
    double sum = 0;
    for (size_t k = 0; k < columns.size(); ++k) sum += weights[k] * table(row, columns[k]);
    return sum;
  }
};

// What a column's values can be.
struct Domain {
  double step;  // of which they are multiples, or 0
  double low;
  double high;
  double spread;  // the scale of its errors, at the most
};

// No relation of the result follows from the others. `starts` has the first row of each group, and then the rows.
std::vector<Relation> findRelations(const Matrix<double>& table, const Vector<double>& steps,
                                    const std::vector<Index>& starts);

// Moves the estimates as little as it can, to values of their domains that keep the relations. `estimated` has the
// error to expect of each, and 0 at a reading; a misfit is shared out by the squares of those. Where the readings of a
// row leave no such values, the domains win. Returns the standard error of each entry that the relations determine, and
// infinity for the others.
Matrix<float> keepRelations(Matrix<double>& table, const Matrix<float>& estimated,
                            const std::vector<Relation>& relations, const std::vector<Domain>& domains,
                            const std::vector<Index>& starts);

}  // namespace dtnn
