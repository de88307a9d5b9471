// A Gaussian series behind each column whose readings pile up, such as rain, sunshine or a switch.
//
// A reading stands for the stretch of the normal distribution that its ranks cover (Hoff 2007). An autoregression can
// draw the latent series, and the stretch in which a draw falls gives its value.
#pragma once

#include "draws/ranks.h"
#include "series/timeline.h"
#include "support/random.h"

namespace dtnn {

// The table, with a latent value in place of each reading of the columns that have piles. Within its stretch, each is
// drawn given its neighbours in time and in its row.
Matrix<float> toLatent(const Matrix<float>& table, const Timeline& timeline, Random& random);

// The reading whose stretch holds a latent value.
float fromLatent(const Ranks& ranks, float latent);

// Where the stretch of this rank begins.
float scoreOf(const Ranks& ranks, double rank);

}  // namespace dtnn
