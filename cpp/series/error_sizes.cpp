#include "series/error_sizes.h"

#include <algorithm>
#include <cmath>

#include "kernels/multiply.h"

namespace dtnn {
namespace {

// An error counts for at most this many times its predicted size, so that one rare event does not bend the fit.
constexpr double kMostRatio = 8;

// The independent readings that it takes for a term to go half the way.
constexpr double kVariableCount = 1.5;
constexpr double kSituationCount = 6;
constexpr double kPairCount = 20;

// Fits each class's term anew, as the shrunken log of its mean ratio, and keeps `ratios` up to date.
void refit(Vector<double>& terms, Vector<double>& ratios, const std::vector<Index>& classes,
           const Vector<double>& weights, double priorCount, double mostRatio) {
  Vector<double> sums = zeros<double>(terms.size());
  Vector<double> counts = sums;
  for (Index n = 0; n < ratios.size(); ++n) {
    sums(classes[n]) += weights(n) * std::min(ratios(n), mostRatio);
    counts(classes[n]) += weights(n);
  }
  Vector<double> factors = Vector<double>::Ones(terms.size());
  for (Index c = 0; c < terms.size(); ++c) {
    if (!(sums(c) > 0)) continue;
    const double next = (terms(c) + std::log(sums(c) / counts(c))) * counts(c) / (counts(c) + priorCount);
    factors(c) = std::exp(std::exchange(terms(c), next) - next);
  }
  for (Index n = 0; n < ratios.size(); ++n) ratios(n) *= factors(classes[n]);
}

}  // namespace

ErrorSizes fitErrorSizes(const ErrorSamples& samples, const GaussianPrior& prior, Index situations, Index variables) {
  constexpr int kSweeps = 2;
  constexpr double kLeastError = 1e-7;  // the rounding of float32, in a column of unit variance
  const Index count = samples.errors.size();
  Vector<double> ofVariable = zeros<double>(variables);
  Vector<double> ofSituation = zeros<double>(situations);
  Vector<double> slopes = prior.means;
  Vector<double> sizes(count);  // the errors, without the terms
  Vector<double> ratios(count);
  const auto divide = [&] {
    const Matrix<double> logs = product(samples.features.transpose(), slopes);
    for (Index n = 0; n < count; ++n) {
      const double terms = ofVariable(samples.variables[n]) + ofSituation(samples.situations[n]);
      sizes(n) = (samples.errors(n) + kLeastError) * std::exp(-terms);
      ratios(n) = sizes(n) * std::exp(-logs(n));
    }
  };
  // Backfitting. It starts from each variable's own mean, since they may differ by orders of magnitude.
  divide();
  refit(ofVariable, ratios, samples.variables, samples.weights, 0, INFINITY);
  double centre = 0;
  for (Index n = 0; n < count; ++n) centre += ofVariable(samples.variables[n]) / static_cast<double>(count);
  for (Index n = 0; n < variables; ++n) ofVariable(n) -= ofVariable(n) != 0 ? centre : 0;
  for (int sweep = 0; sweep < kSweeps; ++sweep) {
    divide();
    slopes = fitGammaRegression(samples.features, sizes, samples.weights, prior);
    divide();
    refit(ofVariable, ratios, samples.variables, samples.weights, kVariableCount, kMostRatio);
    refit(ofSituation, ratios, samples.situations, samples.weights, kSituationCount, kMostRatio);
  }
  std::vector<Index> pairs(count);
  for (Index n = 0; n < count; ++n) pairs[n] = samples.situations[n] + situations * samples.variables[n];
  Vector<double> ofPair = zeros<double>(situations * variables);
  refit(ofPair, ratios, pairs, samples.weights, kPairCount, kMostRatio);

  Matrix<double> offsets(situations, variables);
  for (Index i = 0; i < offsets.size(); ++i)
    offsets(i) = ofPair(i) + ofSituation(i % situations) + ofVariable(i / situations);
  return {slopes, offsets};
}

Matrix<double> sumProducts(const Matrix<float>& misses, const std::vector<Index>& classes, Index count) {
  const Index size = misses.rows();
  Matrix<double> sums = zeros<double>(size * size, count);
  for (Index n = 0; n < misses.cols(); ++n) {
    double* sum = &sums(0, classes[n]);
    for (Index e = 0; e < size; ++e) {
      for (Index f = 0; f < size; ++f) *sum++ += double{misses(e, n)} * misses(f, n);
    }
  }
  return sums;
}

}  // namespace dtnn
