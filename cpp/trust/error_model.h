#pragma once

#include "trust/features.h"

namespace dtnn {

// The coefficients b for which |error| is about exp(b . features): a gamma regression with a log link, drawn towards
// what is known beforehand by `priorWeight` for each sample. `features` is kFeatureCount x samples.
Vector<double> fitErrorSizes(const Matrix<double>& features, const Vector<double>& errors, double priorWeight,
                             bool lostSlices);

}  // namespace dtnn
