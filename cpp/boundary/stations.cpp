// Kriging. ts/methods/auto/table/estimators/kriging.ts makes the jobs, and checks the saved parameters.
#include "boundary/records.h"
#include "stations/kriging.h"

namespace dtnn {
namespace {

Network readNetwork(Index rows) {
  return {job::matrix<double>("points", 4, job::length("stations") - 1), readIndices("stations", rows + 1),
          readList("times")};
}

}  // namespace

DTNN_TASK(tableFitKriging) {
  // A category has many indicators, and each gains little from a close fit.
  constexpr Index kSamples = 256;
  constexpr Index kSamplesOfIndicator = 32;
  Random random(job::seed());
  const Matrix<float> table = readTable();
  const Network network = readNetwork(table.rows());
  const Vector<double> wanted = readList("wanted");
  const Vector<double> classes = readList("classes");
  std::vector<Variogram> variograms(table.cols());
  for (Index j = 0; j < table.cols(); ++j) {
    if (wanted(j) > 0)
      variograms[j] = fitVariogram(&table(0, j), network, classes(j) > 0 ? kSamplesOfIndicator : kSamples, random);
  }
  outputRecords("variograms", variograms);
}

DTNN_TASK(tableFillKriging) {
  const Matrix<float> table = readTable();
  const Matrix<float> needed = job::matrix<float>("needed", table.rows(), table.cols());
  const Network network = readNetwork(table.rows());
  const std::vector<Index> segments = readIndices("starts", table.rows() + 1);
  const auto variograms = readRecords<Variogram>("variograms", table.cols());
  Matrix<float> estimate = needed;
  Matrix<float> variance = needed;
  for (Index j = 0; j < table.cols(); ++j) {
    // One seed for all columns lends a station the errors of one neighbour in each.
    Random random(job::has("drawSeed") ? job::integer("drawSeed") : 0);
    krige(&table(0, j), &needed(0, j), network, segments, variograms[j], job::has("drawSeed") ? &random : nullptr,
          &estimate(0, j), &variance(0, j));
  }
  job::output("estimate", estimate);
  job::output("variance", variance);
}

}  // namespace dtnn
