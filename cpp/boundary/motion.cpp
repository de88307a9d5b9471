// The estimator that follows motion: ts/methods/auto/estimators/flow.ts.
#include "boundary/block.h"
#include "motion/follow.h"

namespace dtnn {

DTNN_TASK(flow) {
  // In `gaps`, scattered ones are 1 and holes are 2.
  const Matrix<float> kinds = (job::entries("gaps").array() - 1).max(0);
  const Observed<float> holes(job::shape(), job::integer("channels"), job::start(), kinds);
  const Following following{job::integer("rounds"), job::real("smoothness"), job::real("holeTrust"),
                            job::real("startDoubt"), job::real("relight")};
  Matrix<float> estimate = job::start();
  job::output("doubt", followMotion(estimate, holes, following, job::progress));
  job::output("estimate", estimate);
}

}  // namespace dtnn
