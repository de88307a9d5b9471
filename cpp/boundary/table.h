// The inputs that the tasks on tables share. ts/methods/auto/table/blocks.ts makes them.
#pragma once

#include <vector>

#include "boundary/job.h"
#include "series/timeline.h"

namespace dtnn {

// `data`, which is rows x columns.
Matrix<float> readTable();

// `times`, `starts`, and `periods` if there are any.
Timeline readTimeline();

// An input of any length.
Vector<double> readList(const char* name);

// An input whose entries are whole, and from 0 to below `end`.
std::vector<Index> readIndices(const char* name, Index end);

template <typename T>
void outputList(const char* name, const std::vector<T>& list) {
  Matrix<double> values(list.size(), 1);
  std::copy(list.begin(), list.end(), values.data());
  job::output(name, values);
}

}  // namespace dtnn
