// What the rest of a row says of each of its entries, under a Gaussian.
#pragma once

#include <vector>

#include "series/conditional.h"

namespace dtnn {

// For each column, a number that names its variable. The indicators of a class share one, as do the cosine and sine of
// an angle: they are missing together, so none may help to predict another.
using Variables = std::vector<Index>;

// The columns of each variable.
std::vector<std::vector<Index>> columnsOfEach(const Variables& variables);

// For every entry, its conditional mean given the readings of the other variables in its row. A reading is thus
// estimated just as it would be if it were missing.
Matrix<float> expectFromOthers(const Gaussian& gaussian, const Matrix<float>& table, const Variables& variables);

}  // namespace dtnn
