// Filling the holes of a clip from where the same things are seen in other frames.
#pragma once

#include <functional>

#include "estimators/observed.h"

namespace dtnn {

struct Following {
  Index rounds;         // each finds the flow anew, with the holes as the last one filled them
  float content;        // no round follows one that leaves a mean variance below this
  float smoothness;     // of the flow
  float holeTrust;      // how much a filled hole counts in finding the flow
  float startVariance;  // the squared error of the start, as a share of the contrast around a hole
  float relight;        // the share of the mismatch at a hole's rim that is continued into it
};

// `holes` are the gaps to fill; any others count as observed, with what `estimate` holds. That is also the answer where
// no frame shows what is hidden. `onProgress` gets the share of the work that is done.
// Returns the squared error to expect at each entry of the holes.
Matrix<float> followMotion(Matrix<float>& estimate, const Observed<float>& holes, const Following& following,
                           const std::function<void(double)>& onProgress);

}  // namespace dtnn
