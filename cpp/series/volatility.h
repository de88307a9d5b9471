// How large the innovations of an autoregression are, from column to column and from time to time.
#pragma once

#include "series/timeline.h"

namespace dtnn {

// Sums under a window that falls by `decay` a row to either side.
Vector<float> nearbySums(const float* values, Index rows, float decay);

// The mean square of each column's innovations. Only those where `known` is 1 count. With `prior`, it is drawn towards
// that as by a few more innovations.
Vector<float> variancesOf(const Matrix<float>& innovations, const Matrix<float>& known, const Vector<float>* prior);

// One over the variance of each innovation. That is a product of factors: `typical` for its column, one for the length
// of its step in time, and one for the energy of the innovations around it.
Matrix<float> precisionsOf(Matrix<float> innovations, const Matrix<float>& known, const Vector<float>& typical,
                           const Timeline& timeline);

}  // namespace dtnn
