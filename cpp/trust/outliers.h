// Tests for bad readings. Each returns positions in the block.
#pragma once

#include <vector>

#include "estimators/observed.h"

namespace dtnn {

struct Screen {
  bool strict;  // far beyond nearly all of its neighbours, and not just far from their median
  bool deep;    // whether the slices on either side are neighbours too
  float floor;  // the least distance that counts
};

// The observations that stand out from the ones around them.
std::vector<Index> findStandingOut(const Observed<float>& observed, const Screen& screen);

// Those that are likelier to be bad than to miss their guess by so much, given the misses around them. A bad reading
// is taken to be anywhere from 0 to 1, and `share` of the observations to be bad.
std::vector<Index> findUnlikely(const Observed<float>& observed, const Matrix<float>& guesses, float share);

}  // namespace dtnn
