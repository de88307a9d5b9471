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

// The squared error that an earlier estimator expects at each entry, 0 where it cannot tell. Empty if none has told.
inline Matrix<float> variance() { return has("variance") ? entries("variance") : Matrix<float>(); }

// That of the trivial fill, in units of this length squared. Where none was told, it is 1.
inline Matrix<float> trivialVariance(float unit) {
  Matrix<float> variance = entries("trivialVariance");
  simd::forEach<float>(variance.size(), [x = variance.data(), scale = 1 / (unit * unit)](auto at) {
    at(x, at(x) > 0 ? at(x) * scale : decltype(at(x)){} + 1);
  });
  return variance;
}

// The answer where nothing at all is observed.
inline float fallback() { return real("fallback"); }

}  // namespace dtnn::job
