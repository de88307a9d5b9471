// The mixed model of a table in groups. ts/methods/auto/table/estimators/mixed-model.ts checks the saved parameters.
#include "boundary/records.h"
#include "groups/mixed_model.h"

namespace dtnn {

DTNN_TASK(tableFitMixedModel) {
  const MixedModel model = fitMixedModel(readTable(), readTimeline(), readVariables(), job::flag("ordered"));
  outputRecords("columns", model.columns);
  outputGaussian("between", model.between);
  outputGaussian("within", model.within);
}

DTNN_TASK(tableFillMixedModel) {
  const Matrix<float> table = readTable();
  const MixedModel model{readRecords<GroupedColumn>("columns", table.cols()), readGaussian("between"),
                         readGaussian("within")};
  job::output("estimate", fillByMixedModel(model, table, readTimeline(), readVariables()));
}

}  // namespace dtnn
