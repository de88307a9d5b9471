// From a variable's readings to the numbers that the estimators take. Gaps are NaN throughout.
#pragma once

#include "support/matrix.h"

namespace dtnn {

struct Transform {
  // In the order of TRANSFORMS in ts/methods/auto/table/coding.ts.
  enum class Kind { kLinear, kRoot, kLog, kCosine, kSine, kIndicator };

  Kind kind;
  double argument;  // for a root or a log, the least reading that it tells apart; for an indicator, its class

  [[nodiscard]] Vector<double> of(const Vector<double>& readings) const;
};

struct Moments {
  double mean;
  double spread;  // the standard deviation, or 1 if that is 0
};

Moments momentsOf(const Vector<double>& values);

// Writes (values - mean) / spread, kept within what the estimators can square.
void standardise(float* out, const Vector<double>& values, Moments moments);

}  // namespace dtnn
