// Filling the holes of a picture with its own texture (Wexler et al. 2007; Newson et al. 2017).
#pragma once

#include "support/random.h"

namespace dtnn::texture {

// `picture` is pixels x channels, of which there are up to four, with values from about 0 to 1. `states` is
// rows x cols, and has the `State` of each pixel. Where no patch is wholly known, the fill is smooth.
void synthesise(Matrix<float>& picture, const Matrix<float>& states, Random& random);

}  // namespace dtnn::texture
