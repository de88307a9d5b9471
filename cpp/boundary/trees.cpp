// The forests of a table. ts/methods/auto/table/estimators/trees.ts checks the saved parameters.
#include "boundary/records.h"
#include "trees/forests.h"

namespace dtnn {
namespace {

// A saved entry is a short whole number: its value in these steps, doubled, and plus 1 if it is an estimate.
constexpr float kSteps = 2048;

ForestSettings readSettings(const char* seed) {
  return {job::integer("trees"), static_cast<std::uint64_t>(job::number(seed))};
}

}  // namespace

DTNN_TASK(tableFitTrees) {
  const Forests forests = fitForests(readTable(), readVariables(), job::integer("mostRows"), readSettings("seed"));
  Matrix<float> entries = forests.completed;
  for (Index i = 0; i < entries.size(); ++i) {
    entries(i) = 2 * std::round(kSteps * entries(i)) + (std::isnan(forests.examples(i)) ? 1.0F : 0.0F);
  }
  outputGaussian("gaussian", forests.gaussian);
  job::output("examples", entries);
  job::output("trees", job::number("trees"));
  job::output("treeSeed", job::number("seed"));
}

DTNN_TASK(tableFillTrees) {
  const Matrix<float> table = readTable();
  const auto entries = job::matrix<float>("examples", job::length("examples") / table.cols(), table.cols());
  Forests forests{readGaussian("gaussian"), entries, entries};
  for (Index i = 0; i < entries.size(); ++i) {
    const float steps = std::floor(entries(i) / 2);
    forests.completed(i) = steps / kSteps;
    forests.examples(i) = entries(i) == 2 * steps ? steps / kSteps : NAN;
  }
  job::output("estimate", fillByForests(forests, table, readVariables(), readSettings("treeSeed")));
}

}  // namespace dtnn
