// The size of the error, and bad readings. ts/methods/auto/trust/ makes the jobs.
#include "boundary/block.h"
#include "kernels/multiply.h"
#include "trust/error_model.h"
#include "trust/outliers.h"

namespace dtnn {
namespace {

void readSigns(const std::function<void(Sign, const float*)>& use) {
  forEachSign(job::start(), job::observed(), job::doubt(), job::real("spread"), use);
}

void outputPositions(const std::vector<Index>& positions) {
  const Eigen::Map<const Vector<Index>> all(positions.data(), static_cast<Index>(positions.size()));
  job::output("positions", Matrix<double>(all.cast<double>()));
}

}  // namespace

DTNN_TASK(signs) {
  const Matrix<double> positions = job::matrix<double>("positions", job::length("positions"), 1);
  Matrix<float> signs = Matrix<float>::Zero(kSignCount, positions.size());
  readSigns([&](Sign sign, const float* values) {
    for (Index n = 0; n < positions.size(); ++n) signs(sign, n) = values[static_cast<Index>(positions(n))];
  });
  job::output("signs", signs);
}

// `signs` has those of the `errors`, and then of any other entries whose `sizes` are wanted.
DTNN_TASK(errorModel) {
  const Matrix<double> signs = job::matrix<double>("signs", kSignCount, job::length("signs") / kSignCount);
  const Vector<double> errors = job::matrix<double>("errors", job::length("errors"), 1);
  const Vector<double> coefficients =
      fitErrorSizes(signs.leftCols(errors.size()), errors, job::number("priorWeight"), job::flag("lostSlices"));
  job::output("coefficients", Matrix<float>(coefficients.cast<float>()));
  job::output("sizes", Matrix<float>(product(signs.transpose(), coefficients).array().min(1).exp().cast<float>()));
}

// The size of the error at each entry. Scattered gaps and holes each have their coefficients.
DTNN_TASK(errorSizes) {
  const Matrix<float> coefficients = job::matrix<float>("coefficients", kSignCount, 2);
  const Matrix<float> kinds = job::entries("gaps");
  Matrix<float> sizes = Matrix<float>::Zero(kinds.rows(), kinds.cols());
  readSigns([&](Sign sign, const float* values) {
    simd::forEach<float>(sizes.size(), [=, sum = sizes.data(), kind = kinds.data(), scattered = coefficients(sign, 0),
                                        hole = coefficients(sign, 1)](auto at) {
      at(sum, at(sum) + (at(kind) > 1 ? at(values) * hole : at(values) * scattered));
    });
  });
  // (1 + x / 4096)^4096 is exp(x) to a few percent, down to the smallest sizes that matter.
  simd::forEachNarrow<float>(sizes.size(), [x = sizes.data()](auto at) {
    const decltype(at(x)) zero{};
    auto power = 1 + simd::greatest(simd::least(at(x), zero + 1), zero - 40) * (1.0F / 4096);
    for (int n = 0; n < 12; ++n) power *= power;
    at(x, power);
  });
  job::output("sizes", sizes);
}

DTNN_TASK(standingOut) {
  outputPositions(findStandingOut(job::observed(), {job::flag("strict"), job::flag("deep"), job::real("floor")}));
}

DTNN_TASK(unlikely) { outputPositions(findUnlikely(job::observed(), job::entries("guesses"), job::real("share"))); }

}  // namespace dtnn
