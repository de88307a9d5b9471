#pragma once

#include <array>
#include <cstdint>

#include "baselines/iteration.h"

namespace dtnn {

// For each index i of one axis, the sum over the observed entries (i, j, k) of u_j o v_k, where u_j and v_k are long
// vectors that belong to the other two axes and o multiplies entry by entry. This is nearly all of BCPF's work.
//
// The mask is binary, so the sum over k needs no multiplication: eight indices at a time, it is one of 256 subset sums,
// which are tabulated once and then looked up for every (i, j). That is the method of the Four Russians.
class MaskedSums {
 public:
  // The vectors are worked on this many entries at a time, and their length is a multiple of it.
  static constexpr Index kChunk = 16;

  MaskedSums(const Observations& observations, int axis);

  // Column i of vectors[axis] becomes the sum for i, from the columns of the other two matrices.
  void compute(std::array<Matrix<double>, 3>& vectors) const;

 private:
  int axis_;
  int inner_;                    // the longer of the other two axes, k
  int middle_;                   // j
  Matrix<std::uint64_t> words_;  // (i, j), with j fastest, x (k / 64); bit k % 64 is set where (i, j, k) is observed
};

}  // namespace dtnn
