// Texture for the holes of a clip. What no frame shows is made once, and then moves with the background.
#pragma once

#include "support/random.h"

namespace dtnn::texture {

struct Carrying {
  bool goesOn;         // the first frame was drawn before
  bool followsMotion;  // the expected fill has taken what other frames show, by a denser flow than is found here
};

// `clip` is pixels x (frames x channels), with the expected fill in its holes. `states` is pixels x frames.
void drawClip(Matrix<float>& clip, Shape shape, const Matrix<float>& states, Carrying carrying, Random& random);

}  // namespace dtnn::texture
