// The compared methods. Their files in ts/methods/baselines/ make the jobs.
#include "baselines/bcpf.h"
#include "baselines/framelet.h"
#include "baselines/nuclear_completion.h"
#include "baselines/trlrf.h"
#include "baselines/truncated_completion.h"
#include "boundary/job.h"

namespace dtnn {
namespace {

Observations readObservations() {
  const Shape shape = job::shape();
  return {shape, job::matrix<double>("data", shape.pixels(), shape.depth)};
}

void report(double fraction, const Matrix<double>& estimate) {
  job::progress(fraction);
  job::preview(estimate);
}

void solve(IterativeMethod& method) {
  const Outcome outcome = iterate(method, {job::integer("maxIterations"), job::number("tolerance")}, report);
  job::output("estimate", method.estimate());
  job::output("iterations", static_cast<double>(outcome.iterations));
  job::output("converged", outcome.converged ? 1 : 0);
}

void solve(NuclearModel model, const Schedule& schedule) {
  const Observations observations = readObservations();
  NuclearCompletion method(observations, std::move(model), schedule);
  solve(method);
}

}  // namespace

DTNN_TASK(halrtc) {
  const Matrix<double> weights = job::matrix<double>("weights", 3, 1);
  solve(unfoldings(job::shape(), {weights(0), weights(1), weights(2)}), kBalanced);
}

DTNN_TASK(tnn) {
  const Shape shape = job::shape();
  if (job::has("transform")) {
    const Index rows = job::length("transform") / shape.depth;
    solve(transformedSlices(shape, job::matrix<double>("transform", rows, shape.depth)), kContinuation);
  } else {
    solve(transformedSlices(shape, fourierTransform(shape.depth)), kContinuation);
  }
}

DTNN_TASK(dctnn) { solve(transformedSlices(job::shape(), cosineTransform(job::shape().depth)), kContinuation); }

DTNN_TASK(ftnn) { solve(frameletSlices(job::shape(), job::integer("degree"), job::integer("levels")), kBalanced); }

DTNN_TASK(lrtcTnn) {
  const Observations observations = readObservations();
  TruncatedCompletion method(observations, job::number("truncation"), job::number("growth"));
  solve(method);
}

DTNN_TASK(bcpf) {
  const Observations observations = readObservations();
  Bcpf method(observations, job::integer("rank"), job::seed());
  solve(method);
  job::output("rank", static_cast<double>(method.rank()));
}

DTNN_TASK(trlrf) {
  const Observations observations = readObservations();
  Trlrf method(observations, {job::integer("rank"), job::number("lambda"), job::seed()});
  solve(method);
}

}  // namespace dtnn
