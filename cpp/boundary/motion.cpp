// The estimator that follows motion: ts/methods/auto/estimators/flow.ts.
#include "boundary/block.h"
#include "motion/follow.h"

namespace dtnn {

DTNN_TASK(flow) {
  // In `gaps`, scattered ones are 1 and holes are 2.
  Matrix<float> kinds = job::entries("gaps");
  simd::forEach<float>(kinds.size(),
                       [x = kinds.data()](auto at) { at(x, at(x) - simd::least(at(x), decltype(at(x)){} + 1)); });
  const Observed<float> holes(job::shape(), job::integer("channels"), job::start(), std::move(kinds), job::spacing());
  const Following following{job::integer("rounds"), job::real("content"),       job::real("smoothness"),
                            job::real("holeTrust"), job::real("startVariance"), job::real("relight")};
  Matrix<float> estimate = job::start();
  job::output("variance", followMotion(estimate, holes, following, job::progress));
  job::output("estimate", estimate);
}

}  // namespace dtnn
