// The size of the error, and bad readings. ts/methods/auto/grid/trust/ makes the jobs.
#include <cmath>

#include "boundary/block.h"
#include "trust/error_model.h"
#include "trust/outliers.h"

namespace dtnn {
namespace {

// In units of the job's `unit`.
void readFeatures(const std::function<void(Feature, const float*)>& use) {
  const float unit = job::real("unit");
  Matrix<float> estimate = job::start();
  estimate /= unit;
  const Observed<float> observed(job::shape(), job::integer("channels"), estimate, job::entries("gaps"));
  Matrix<float> variance;
  if (job::flag("usesVariance")) variance = job::variance(observed.gaps);
  if (job::has("residuals")) variance += job::entries("residuals");
  variance /= unit * unit;
  forEachFeature(estimate, observed, variance, 1, use);
  if (!job::has("trivialVariance")) return;
  constexpr float kCalm = 4e-6F;
  Matrix<float> logarithms = job::trivialVariance(unit);
  for (Index i = 0; i < logarithms.size(); ++i) logarithms(i) = std::log(logarithms(i) + kCalm);
  use(kTrivialVariance, job::spread(logarithms, observed.gaps).data());
}

}  // namespace

DTNN_TASK(features) {
  const Matrix<double> positions = job::matrix<double>("positions", job::length("positions"), 1);
  Matrix<float> features = zeros<float>(kFeatureCount, positions.size());
  readFeatures([&](Feature feature, const float* values) {
    for (Index n = 0; n < positions.size(); ++n) features(feature, n) = values[static_cast<Index>(positions(n))];
  });
  job::output("features", features);
}

DTNN_TASK(errorModel) {
  const Vector<double> errors = job::matrix<double>("errors", job::length("errors"), 1);
  const Matrix<double> features = job::matrix<double>("features", kFeatureCount, errors.size());
  job::output("coefficients",
              Matrix<double>(fitErrorSizes(features, errors, job::number("priorWeight"), job::flag("lostSlices"))));
}

// The size of the error at each entry. Scattered gaps and holes each have their coefficients.
DTNN_TASK(errorSizes) {
  const Matrix<float> coefficients = job::matrix<float>("coefficients", kFeatureCount, 2);
  const Matrix<float> kinds = job::entries("gaps");
  Matrix<float> sizes = zeros<float>(kinds.rows(), kinds.cols());
  readFeatures([&](Feature feature, const float* values) {
    simd::forEach<float>(sizes.size(),
                         [=, sum = sizes.data(), kind = kinds.data(), scattered = coefficients(feature, 0),
                          hole = coefficients(feature, 1)](auto at) {
                           at(sum, at(sum) + (at(kind) > 1 ? at(values) * hole : at(values) * scattered));
                         });
  });
  // (1 + x / 4096)^4096 is exp(x) to a few percent, down to the smallest sizes that matter.
  simd::forEachNarrow<float>(sizes.size(), [x = sizes.data()](auto at) {
    const decltype(at(x)) zero{};
    auto power = 1 + simd::greatest(simd::least(at(x), zero + 3), zero - 40) * (1.0F / 4096);
    for (int n = 0; n < 12; ++n) power *= power;
    at(x, power);
  });
  job::output("sizes", sizes);
}

DTNN_TASK(standingOut) {
  job::outputPositions("positions",
                       findStandingOut(job::observed(), {job::flag("strict"), job::flag("deep"), job::real("floor")}));
}

DTNN_TASK(unlikely) {
  job::outputPositions("positions", findUnlikely(job::observed(), job::entries("guesses"), job::real("share")));
}

}  // namespace dtnn
