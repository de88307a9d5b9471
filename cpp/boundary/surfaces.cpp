// The plain interpolations. Each has its file in ts/methods/auto/estimators/.
#include "boundary/block.h"
#include "surfaces/blur.h"
#include "surfaces/grain.h"
#include "surfaces/spline.h"

namespace dtnn {
namespace {

// Calls fill(plane, its gaps, when to stop) for each slice.
template <typename Fill>
void fillSlices(Fill fill) {
  const Shape shape = job::shape();
  const Observed<float> observed = job::observed();
  const Stopping stopping{job::integer("steps"), job::number("reduction")};
  Matrix<float> estimate = observed.values;
  for (Index k = 0; k < shape.depth; ++k)
    fill(reshaped(estimate.col(k), shape.rows, shape.cols), reshaped(observed.gaps.col(k), shape.rows, shape.cols),
         stopping);
  job::output("estimate", estimate);
}

}  // namespace

DTNN_TASK(blur) {
  const Matrix<float> widths = job::matrix<float>("widths", 3, 1);
  job::output("estimate", blurObservations(job::observed(), {widths(0), widths(1), widths(2)},
                                           job::flag("sharesDetail"), job::fallback()));
}

DTNN_TASK(spline) {
  const Bending bending = job::flag("stiff") ? Bending::kPlate : Bending::kMembrane;
  fillSlices(
      [=](auto plane, auto gaps, Stopping stopping) { fillPlane(plane, gaps, bending, stopping, job::fallback()); });
}

DTNN_TASK(grain) {
  fillSlices([](auto plane, auto gaps, Stopping stopping) { fillAlongGrain(plane, gaps, stopping, job::fallback()); });
}

}  // namespace dtnn
