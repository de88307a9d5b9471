// Realistic versions of a table. The outputs of a preparation are inputs of each draw, under the same names.
#include "boundary/records.h"
#include "draws/bridges.h"
#include "draws/chained.h"

namespace dtnn {
namespace {

Matrix<float> readLike(const Matrix<float>& table, const char* name) {
  return job::matrix<float>(name, table.rows(), table.cols());
}

}  // namespace

DTNN_TASK(tablePrepareChain) {
  const ChainStart start = prepareChain(readTable(), readTimeline(), job::flag("ordered"), job::flag("grouped"));
  outputGaussian("gaussian", start.gaussian);
  if (!start.courses.empty()) outputRecords("courses", start.courses);
}

DTNN_TASK(tableDrawChain) {
  Random random(job::seed());
  const Matrix<float> table = readTable();
  ChainStart start{readGaussian("gaussian"), {}};
  if (job::has("courses")) start.courses = readRecords<Course>("courses", table.cols());
  job::output("drawn", drawByChain(start, table, readLike(table, "expected"), readTimeline(), readVariables(),
                                   job::integer("donorRows"), random));
}

DTNN_TASK(tablePrepareBridges) {
  Random random(job::seed());
  const Matrix<float> table = readTable();
  const BridgeStart start = prepareBridges(table, readLike(table, "expected"), readTimeline(), random);
  job::output("latent", start.latent);
  job::output("shifts", start.shifts);
}

DTNN_TASK(tableDrawBridges) {
  Random random(job::seed());
  const Matrix<float> table = readTable();
  const BridgeStart start{readLike(table, "latent"), readLike(table, "shifts")};
  job::output("drawn", drawBridges(start, table, readTimeline(), readVariables(), random));
}

}  // namespace dtnn
