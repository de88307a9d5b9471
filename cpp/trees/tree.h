// An extremely randomised regression tree (Geurts, Ernst and Wehenkel 2006) that is never stored.
//
// Each node's random choices follow from its path, so the tree is a function of its examples and its seed. It is grown
// anew for each set of queries, and only along the branches that they take: a query's leaf does not depend on the
// others.
#pragma once

#include <cstdint>
#include <vector>

#include "kernels/simd.h"

namespace dtnn {

// The predictors of one row, a byte each, so that one instruction compares them all with their thresholds.
using Codes = simd::Pack<std::uint8_t>;
constexpr Index kPredictors = simd::kLanes<std::uint8_t>;

struct TreeSettings {
  Index leastLeaf;  // examples
  double tried;     // the chance that a predictor is considered at a split
};

class Tree {
 public:
  struct Leaf {
    const int* examples;  // as indices into those that were given
    Index count;
    float mean;  // of their targets
  };

  explicit Tree(TreeSettings settings) : settings_(settings) {}

  // The leaf of each query, valid until the next call. There is a target for each example, and at least one example.
  const std::vector<Leaf>& leavesOf(const std::vector<Codes>& queries, const std::vector<Codes>& examples,
                                    const float* targets, std::uint64_t seed);

 private:
  TreeSettings settings_;
  std::vector<int> exampleOrder_;  // each node has a stretch of these two
  std::vector<int> queryOrder_;
  std::vector<int> spare_;
  std::vector<Leaf> leaves_;
};

}  // namespace dtnn
