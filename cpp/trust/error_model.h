#pragma once

#include "trust/signs.h"

namespace dtnn {

// The coefficients b for which |error| is about exp(b . signs): a gamma regression with a log link, drawn towards
// what is known beforehand by `priorWeight` for each sample. `signs` is kSignCount x samples.
Vector<double> fitErrorSizes(const Matrix<double>& signs, const Vector<double>& errors, double priorWeight,
                             bool lostSlices);

}  // namespace dtnn
