// The default method's work on a table, besides its estimators: coding it, describing it, and weighing its errors.
#include "boundary/table.h"

#include "series/coding.h"
#include "series/error_sizes.h"
#include "series/likeness.h"
#include "series/periods.h"
#include "series/roughness.h"
#include "series/spikes.h"
#include "support/fail.h"

namespace dtnn {

Matrix<float> readTable() {
  const Shape shape = job::shape();
  return job::matrix<float>("data", shape.pixels(), shape.depth);
}

Timeline readTimeline() {
  const Index rows = job::shape().pixels();
  Timeline timeline{job::matrix<double>("times", rows, 1), {}, readIndices("starts", rows + 1)};
  if (job::has("periods")) {
    const Vector<double> periods = readList("periods");
    timeline.periods.assign(periods.data(), periods.data() + periods.size());
  }
  return timeline;
}

Vector<double> readList(const char* name) { return job::matrix<double>(name, job::length(name), 1); }

std::vector<Index> readIndices(const char* name, Index end) {
  const Vector<double> list = readList(name);
  std::vector<Index> indices(list.size());
  for (Index n = 0; n < list.size(); ++n) {
    require(list(n) >= 0 && list(n) < static_cast<double>(end), "An index of the job is out of range.");
    indices[n] = static_cast<Index>(list(n));
  }
  return indices;
}

namespace {

// `transforms` has the kind and the argument of each.
Transform readTransform(Index n) {
  const Vector<double> transforms = readList("transforms");
  return {static_cast<Transform::Kind>(static_cast<int>(transforms(2 * n))), transforms(2 * n + 1)};
}

}  // namespace

// Answers the jobs that follow it in one message.
DTNN_TASK(bundle) {}

// A column of `values` for each transform of one variable's readings. Without `moments`, it fits them, and gives the
// mean `step` of the first column.
DTNN_TASK(tableStandardise) {
  const Vector<double> readings = readList("readings");
  const Index count = job::length("transforms") / 2;
  const bool isFitted = job::has("moments");
  Matrix<double> moments = isFitted ? job::matrix<double>("moments", 2, count) : Matrix<double>(2, count);
  Matrix<float> standard(readings.size(), count);
  for (Index n = 0; n < count; ++n) {
    const Vector<double> values = readTransform(n).of(readings);
    const Moments own = isFitted ? Moments{moments(0, n), moments(1, n)} : momentsOf(values);
    standardise(&standard(0, n), values, own);
    moments(0, n) = own.mean;
    moments(1, n) = own.spread;
  }
  job::output("values", standard);
  if (isFitted) return;
  job::output("moments", moments);
  job::output("step", meanStep(standard.data(), readIndices("starts", readings.size() + 1)));
}

// Under one transform. Without `unit`, it fits that.
DTNN_TASK(tableLeaps) {
  const Vector<double> values = readTransform(0).of(readList("readings"));
  const double unit = job::has("unit") ? job::number("unit") : fitLeapUnit(values);
  std::vector<Index> rows;
  std::vector<double> sizes;
  for (const Leap& leap : findLeaps(values, readIndices("starts", values.size() + 1), unit)) {
    rows.push_back(leap.row);
    sizes.push_back(leap.size);
  }
  job::output("unit", unit);
  outputList("rows", rows);
  outputList("sizes", sizes);
}

DTNN_TASK(tablePeriods) { outputList("periods", findPeriods(readTable(), readTimeline().times)); }

// For each set in turn, `columns` has its members and then its guests, and `counts` has the number of each.
DTNN_TASK(tableSets) {
  std::vector<Index> columns;
  std::vector<Index> counts;
  for (const ColumnSet& set : splitIntoSets(readTable(), job::integer("sets"))) {
    for (const std::vector<Index>* part : {&set.members, &set.guests}) {
      columns.insert(columns.end(), part->begin(), part->end());
      counts.push_back(static_cast<Index>(part->size()));
    }
  }
  outputList("columns", columns);
  outputList("counts", counts);
}

DTNN_TASK(tableRoughness) {
  const Matrix<float> table = readTable();
  job::output("roughness", roughnessAt(table, readTimeline(), job::matrix<float>("steps", table.cols(), 1),
                                       job::integer("cycle"), readIndices("positions", table.size())));
}

DTNN_TASK(tableErrorProducts) {
  const std::vector<Index> classes = readIndices("classes", job::integer("count"));
  const auto misses = job::matrix<float>("misses", job::integer("estimators"), static_cast<Index>(classes.size()));
  job::output("sums", sumProducts(misses, classes, job::integer("count")));
}

DTNN_TASK(tableErrorSizes) {
  const Index situations = job::integer("situationCount");
  const Index variables = job::integer("variableCount");
  const GaussianPrior prior{readList("priorSlopes"), readList("ridges")};
  const ErrorSamples samples{job::matrix<double>("features", prior.means.size(), job::length("errors")),
                             readList("errors"), readList("weights"), readIndices("variables", variables),
                             readIndices("situations", situations)};
  const ErrorSizes sizes = fitErrorSizes(samples, prior, situations, variables);
  job::output("slopes", Matrix<double>(sizes.slopes));
  job::output("offsets", sizes.offsets);
}

}  // namespace dtnn
