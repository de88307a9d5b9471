// Estimates for many short groups, such as patients with a few visits each, from what they have in common.
//
// An entry is the sum of
//   - the centre of its group, as the group's means in the other columns suggest it;
//   - the trend that all groups share, and what the other groups show at the same moment;
//   - the course of its own group about these;
//   - what the surprises in the rest of its row say of its own.
// No parameter belongs to one group, so the model serves groups that it has never seen.
#pragma once

#include "groups/course.h"
#include "series/leave_out.h"

namespace dtnn {

struct GroupedColumn {
  double trend = 0;
  double shared = 0;  // the variance of what groups share at a moment, over that of what they do not
  Course course;
};

struct MixedModel {
  std::vector<GroupedColumn> columns;
  Gaussian between;  // of the groups' means
  Gaussian within;   // of the surprises: the errors of the courses, over their standard deviations
};

// The columns should have about unit variance.
MixedModel fitMixedModel(const Matrix<float>& table, const Timeline& timeline, const Variables& variables,
                         bool ordered);

Matrix<float> fillByMixedModel(const MixedModel& model, const Matrix<float>& table, const Timeline& timeline,
                               const Variables& variables);

}  // namespace dtnn
