// The plain interpolations. Each has its file in ts/methods/auto/estimators/.
#include "boundary/block.h"
#include "surfaces/blur.h"
#include "surfaces/spline.h"

namespace dtnn {

DTNN_TASK(blur) {
  const Matrix<float> widths = job::matrix<float>("widths", 3, 1) * job::real("zoom");
  job::output("estimate", blurObservations(job::observed(), {widths(0), widths(1), widths(2)},
                                           job::flag("sharesDetail"), job::fallback()));
}

DTNN_TASK(spline) {
  const Shape shape = job::shape();
  const Observed<float> observed = job::observed();
  const Bending bending = job::flag("stiff") ? Bending::kPlate : Bending::kMembrane;
  const Stopping stopping{job::integer("steps"), job::number("reduction")};
  Matrix<float> estimate = observed.values;
  for (Index k = 0; k < shape.depth; ++k) {
    fillPlane(reshaped(estimate.col(k), shape.rows, shape.cols), reshaped(observed.gaps.col(k), shape.rows, shape.cols),
              bending, stopping, job::fallback());
  }
  job::output("estimate", estimate);
}

}  // namespace dtnn
