// The estimators that work on patches. Each has its file in ts/methods/auto/estimators/.
#include "boundary/block.h"
#include "patches/groups.h"
#include "patches/materials.h"
#include "patches/spectra.h"

namespace dtnn {
namespace {

Search readSearch() {
  const Matrix<float> spared = job::matrix<float>("spared", 2, 1);
  return {job::shape("patch"),
          job::integer("size"),
          job::integer("radius"),
          job::integer("slices"),
          job::flag("follows"),
          job::integer("stride"),
          job::integer("cover"),
          spared(0),
          spared(1)};
}

Descent readDescent() {
  return {job::integer("rounds"), job::integer("steps"),    job::real("firstNoise"),   job::real("lastNoise"),
          job::real("momentum"),  job::real("colourPower"), job::flag("tellsVariance")};
}

// What an earlier estimator is sure of is held the more firmly, and what it is surest of needs no groups at all.
Vector<float> readAnchors(const Matrix<float>& gaps, Vector<float>& wanted) {
  if (!job::has("variance")) return {};
  Vector<float> anchors = reshaped(job::variance(gaps), wanted.size(), 1);
  simd::forEach<float>(anchors.size(), [x = anchors.data(), w = wanted.data(), settled = job::real("settled"),
                                        scale = job::real("anchoring")](auto at) {
    const auto variance = at(x);
    at(w, variance * (settled - variance) > 0 ? decltype(at(x)){} : at(w));
    at(x, scale * variance / (variance * variance + 1e-12F));
  });
  return anchors;
}

}  // namespace

DTNN_TASK(groups) {
  Random random(job::seed());
  const Observed<float> observed = job::observed();
  const Search search = readSearch();
  Matrix<float> estimate = job::start();
  Vector<float> wanted = observed.gapsInAnyChannel();
  const Vector<float> anchors = readAnchors(observed.gaps, wanted);
  if (PatchMatcher::fits(observed.channelShape(), search) && wanted.any()) {
    GroupEnergy energy(observed, wanted, search, job::real("share"), random);
    const Matrix<float> free = descend(estimate, observed, energy, readDescent(), anchors, job::progress);
    if (free.size() > 0)
      job::output("residuals", Matrix<float>(reshaped(free, estimate.rows(), estimate.cols()).array().square() *
                                             (1 - observed.gaps.array())));
  }
  job::output("estimate", estimate);
}

DTNN_TASK(materials) {
  Random random(job::seed());
  const Materials materials{job::integer("side"),  job::integer("radius"), job::integer("size"), job::integer("mended"),
                            job::integer("cover"), job::integer("rounds"), job::real("share"),   job::real("noise")};
  Matrix<float> estimate = job::start();
  fillByMaterial(estimate, job::observed(), materials, random, job::progress);
  job::output("estimate", estimate);
}

DTNN_TASK(spectra) {
  Random random(job::seed());
  const Observed<float> observed = job::observed();
  Matrix<float> estimate = job::start();
  if (observed.shape.rows >= simd::kLanes<float>) {
    SpectralEnergy energy(observed, job::integer("side"), job::integer("stride"), job::real("share"), random);
    descend(estimate, observed, energy, readDescent(), {}, job::progress);
  }
  job::output("estimate", estimate);
}

}  // namespace dtnn
