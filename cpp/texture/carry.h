// Texture for the holes of a clip. What no frame shows is made once, and then moves with the background.
#pragma once

#include "support/random.h"

namespace dtnn::texture {

// `clip` is pixels x (frames x channels), with the expected fill in its holes, which stays wherever another frame
// shows what is hidden. `states` is pixels x frames. With `goesOn`, the first frame was drawn before.
void drawClip(Matrix<float>& clip, Shape shape, const Matrix<float>& states, bool goesOn, Random& random);

}  // namespace dtnn::texture
