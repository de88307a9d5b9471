// Exact relations between a table's columns. `data` has its values as they are, in double precision.
#include "boundary/records.h"
#include "relations/relation.h"

namespace dtnn {
namespace {

// A relation travels as these three numbers, and then a weight for every column.
enum Field { kIsPerGroup, kTotal, kVariance, kWeights };

Matrix<double> readValues() {
  const Shape shape = job::shape();
  return job::matrix<double>("data", shape.pixels(), shape.depth);
}

}  // namespace

DTNN_TASK(tableFindRelations) {
  const Matrix<double> table = readValues();
  std::vector<double> list;
  for (const Relation& relation : findRelations(table, readList("steps"), readIndices("starts", table.rows() + 1))) {
    list.resize(list.size() + kWeights + table.cols());
    double* fields = &list[list.size() - kWeights - table.cols()];
    fields[kIsPerGroup] = relation.isPerGroup ? 1 : 0;
    fields[kTotal] = relation.total;
    fields[kVariance] = relation.variance;
    for (size_t k = 0; k < relation.columns.size(); ++k) fields[kWeights + relation.columns[k]] = relation.weights[k];
  }
  outputList("relations", list);
}

DTNN_TASK(tableKeepRelations) {
  Matrix<double> table = readValues();
  const Index width = kWeights + table.cols();
  const auto list = job::matrix<double>("relations", width, job::length("relations") / width);
  std::vector<Relation> relations;
  for (Index n = 0; n < list.cols(); ++n) {
    Relation relation{{}, {}, list(kIsPerGroup, n) != 0, list(kTotal, n), list(kVariance, n)};
    for (Index j = 0; j < table.cols(); ++j) {
      if (list(kWeights + j, n) == 0) continue;
      relation.columns.push_back(j);
      relation.weights.push_back(list(kWeights + j, n));
    }
    relations.push_back(std::move(relation));
  }
  job::output("errors",
              keepRelations(table, job::matrix<float>("estimated", table.rows(), table.cols()), relations,
                            readRecords<Domain>("domains", table.cols()), readIndices("starts", table.rows() + 1)));
  job::output("values", table);
}

}  // namespace dtnn
