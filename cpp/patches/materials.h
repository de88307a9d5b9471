// Spectra that look alike, and so are likely of one material, vary alike.
#pragma once

#include <functional>

#include "estimators/observed.h"
#include "support/random.h"

namespace dtnn {

// A patch is a few pixels, with all of their slices.
struct Materials {
  Index side;    // of a patch
  Index radius;  // of the window in which its like is looked for
  Index size;    // of a group
  Index mended;  // how many of a group's closest patches get an estimate from it
  Index cover;   // a reference is skipped once it has had this many
  Index rounds;
  float share;  // of the group's mean variance, that is added to each variance
  float noise;  // added likewise
};

// Improves the gaps of `estimate`. Each patch gets its Gaussian conditional mean, under the mean and the covariance of
// the other patches of its group.
void fillByMaterial(Matrix<float>& estimate, const Observed<float>& observed, const Materials& materials,
                    Random& random, const std::function<void(double)>& onRound);

}  // namespace dtnn
