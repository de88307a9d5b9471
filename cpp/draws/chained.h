// Draws for rows without order, in groups or at uneven times, by chained equations (van Buuren 2007).
//
// Each variable in turn is drawn given the rest of its row. A gap takes the value of a donor from its leaf of a tree,
// which keeps skew, zeros, classes and curved relations. The value is moved by the difference that a linear regression
// expects between the two rows, so that few donors still give the right slopes. Tree and regression are fitted to a
// new bootstrap sample each time, which carries the uncertainty of the parameters into the draws.
#pragma once

#include "groups/course.h"
#include "series/leave_out.h"

namespace dtnn {

// What all the draws of a table share.
struct ChainStart {
  Gaussian gaussian;
  std::vector<Course> courses;  // for each column, if the rows are linked
};

// Rows are linked to the others of their segment if they are `ordered` or `grouped`. The columns should have about unit
// variance.
ChainStart prepareChain(const Matrix<float>& table, const Timeline& timeline, bool ordered, bool grouped);

// `expected` is the table with its best estimates in the gaps, or NaN where there is none. Only the first `donorRows`
// rows are learned from.
Matrix<float> drawByChain(const ChainStart& start, const Matrix<float>& table, const Matrix<float>& expected,
                          const Timeline& timeline, const Variables& variables, Index donorRows, Random& random);

}  // namespace dtnn
