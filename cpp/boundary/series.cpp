// The default method's work on tables. `data` is rows x columns. ts/methods/auto/table/ makes the jobs.
#include "boundary/job.h"
#include "series/autoregression.h"
#include "series/conditional.h"
#include "series/interpolation.h"
#include "series/likeness.h"
#include "series/low_rank.h"
#include "series/periods.h"

namespace dtnn {
namespace {

Matrix<float> readTable() {
  const Shape shape = job::shape();
  return job::matrix<float>("data", shape.pixels(), shape.depth);
}

// Without `times`, the rows are a step apart.
Timeline readTimeline() {
  const Index rows = job::shape().pixels();
  Timeline timeline{Vector<double>(rows), {}};
  for (Index row = 0; row < rows; ++row) timeline.times(row) = static_cast<double>(row);
  if (job::has("times")) timeline.times = job::matrix<double>("times", rows, 1);
  if (job::has("periods")) {
    const Matrix<double> periods = job::matrix<double>("periods", job::length("periods"), 1);
    timeline.periods.assign(periods.data(), periods.data() + periods.size());
  }
  return timeline;
}

void interpolateColumns(void (*fill)(float*, const Vector<double>&, const Trend&)) {
  Matrix<float> table = readTable();
  const Vector<double> times = readTimeline().times;
  for (Index j = 0; j < table.cols(); ++j) fill(&table(0, j), times, fitTrend(&table(0, j), times));
  job::output("estimate", table);
}

template <typename T>
void outputList(const char* name, const std::vector<T>& list) {
  Matrix<double> values(list.size(), 1);
  std::copy(list.begin(), list.end(), values.data());
  job::output(name, values);
}

}  // namespace

DTNN_TASK(tablePeriods) { outputList("periods", findPeriods(readTable(), readTimeline().times)); }

// For each group in turn, `columns` has its members and then its guests, and `counts` has the number of each.
DTNN_TASK(tableGroups) {
  std::vector<Index> columns;
  std::vector<Index> counts;
  for (const Group& group : splitIntoGroups(readTable(), job::integer("groups"))) {
    for (const std::vector<Index>* part : {&group.members, &group.guests}) {
      columns.insert(columns.end(), part->begin(), part->end());
      counts.push_back(static_cast<Index>(part->size()));
    }
  }
  outputList("columns", columns);
  outputList("counts", counts);
}

DTNN_TASK(tableMean) {
  Matrix<float> table = readTable();
  for (Index j = 0; j < table.cols(); ++j) fillWithMean(&table(0, j), table.rows());
  job::output("estimate", table);
}

DTNN_TASK(tableLinear) { interpolateColumns(fillLinearly); }

DTNN_TASK(tableSpline) { interpolateColumns(fillWithSpline); }

DTNN_TASK(tableAutoregression) {
  Random random(job::seed());
  const AutoregressionSettings settings{job::integer("partners"), job::integer("refits")};
  job::output("estimate", fillByAutoregression(readTable(), readTimeline(), settings, random));
}

DTNN_TASK(tableLowRank) { job::output("estimate", fillByLowRank(readTable(), job::integer("fold"))); }

DTNN_TASK(tableConditional) { job::output("estimate", fillByConditioning(readTable())); }

DTNN_TASK(tableNearest) { job::output("estimate", fillFromNearestRows(readTable())); }

}  // namespace dtnn
