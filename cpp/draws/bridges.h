// Draws for a series: bridges of a vector autoregression across its gaps.
//
// Each draw has an autoregression of its own, fitted to a random half of the series. Such a fit differs from that of
// the whole as much as that one does from the truth, which carries the uncertainty of the parameters into the draws.
#pragma once

#include "series/autoregression.h"
#include "series/leave_out.h"

namespace dtnn {

// What all the draws of a series share.
struct BridgeStart {
  Matrix<float> latent;  // the table, as draws/latent.h has it
  Matrix<float> shifts;  // from the autoregression's mean to the best estimate, on which the draws are centred
};

// The first segment of the timeline is learned from, and the last one is drawn. They may be the same. `expected` is the
// table with its best estimates in the gaps. The columns should have about unit variance.
BridgeStart prepareBridges(const Matrix<float>& table, const Matrix<float>& expected, const Timeline& timeline,
                           Random& random);

// Of a class's indicators, the greatest is the one that is drawn.
Matrix<float> drawBridges(const BridgeStart& start, const Matrix<float>& table, const Timeline& timeline,
                          const Variables& variables, Random& random);

}  // namespace dtnn
