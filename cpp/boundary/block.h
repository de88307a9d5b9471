// What the job of every estimator of the default method has. ts/methods/auto/solve/tiles.ts makes it.
#pragma once

#include "boundary/job.h"
#include "estimators/observed.h"

namespace dtnn::job {

// An input with an entry for each of the block's, as pixels x depth.
inline Matrix<float> entries(const char* name) {
  const Shape size = shape();
  return matrix<float>(name, size.pixels(), size.depth);
}

// The observations, with the estimate so far in the gaps.
inline Matrix<float> start() { return entries("estimate"); }

inline Observed<float> observed() { return {shape(), integer("channels"), start(), entries("gaps"), spacing()}; }

// An input with an entry for each of the block's gaps, in their order.
inline Matrix<float> atGaps(const char* name) { return matrix<float>(name, length(name), 1); }

// The squared error that the trivial fill expects at each gap, in units of this length squared. Where none was told, 1.
inline Matrix<float> trivialVariance(float unit) {
  Matrix<float> variance = atGaps("trivialVariance");
  simd::forEach<float>(variance.size(), [x = variance.data(), scale = 1 / (unit * unit)](auto at) {
    at(x, at(x) > 0 ? at(x) * scale : decltype(at(x)){} + 1);
  });
  return variance;
}

// Such an input with an entry for each of the block's, which is 0 at the readings.
inline Matrix<float> spread(const Matrix<float>& packed, const Matrix<float>& gaps) {
  Matrix<float> entries = zeros<float>(gaps.rows(), gaps.cols());
  Index rank = 0;
  for (Index at = 0; at < gaps.size() && rank < packed.size(); ++at) {
    if (gaps(at) != 0) entries(at) = packed(rank++);
  }
  return entries;
}

// The squared error that an earlier estimator expects at each gap. It is 0 where none can tell, and at the readings.
inline Matrix<float> variance(const Matrix<float>& gaps) {
  return spread(has("variance") ? atGaps("variance") : Matrix<float>(), gaps);
}

// The answer where nothing at all is observed.
inline float fallback() { return real("fallback"); }

}  // namespace dtnn::job
