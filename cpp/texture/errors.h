// Drawing the errors of an expected fill, so that the fill plus the errors is as rough as the readings.
#pragma once

#include "support/random.h"

namespace dtnn::texture {

// A block whose gaps hold their expected values. All three matrices are pixels x depth.
struct Expectation {
  Shape shape;
  Index channels;
  Matrix<float> values;
  Matrix<float> gaps;       // 0 at a reading
  Matrix<float> variances;  // the squared error to expect; 0 where nothing is to be drawn
};

// Each entry has its own variance, or less beside a reading, and so is 0 at the readings.
Matrix<float> drawErrors(Expectation fill, Random& random);

}  // namespace dtnn::texture
