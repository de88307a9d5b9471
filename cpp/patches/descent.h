// The descent that the patch models share.
//
// Each model's energy is a sum of logarithms, of the variances that its patches have along its own directions, plus
// a level of noise. A high level makes it nearly convex; it falls as the estimate gains detail.
#pragma once

#include <functional>
#include <vector>

#include "estimators/observed.h"

namespace dtnn {

// Consecutive entries of a channel.
struct Run {
  Index first;
  Index count;
};

// Pictures are entries x channels, in the colours that the descent has learned.
class PatchEnergy {
 public:
  virtual ~PatchEnergy() = default;

  // `done` runs from 0 in the first round to 1 in the last.
  virtual void beginRound(const Matrix<float>& picture, float done) = 0;

  // Adds the gradient of the energy's quadratic bound to `pull`, and the bound's diagonal to `weight`. Only the entries
  // of `runs` are used, and no others change within a round.
  virtual void addPull(Matrix<float>& pull, Vector<float>& weight, const Matrix<float>& picture,
                       const std::vector<Run>& runs, float noise) = 0;
};

struct Descent {
  Index rounds;
  Index steps;       // in a round
  float firstNoise;  // variances, between which the level falls geometrically
  float lastNoise;
  float momentum;
  float colourPower;  // see Colours
  bool tellsSteps;
};

// Improves the gaps of `estimate`. `anchors`, unless it is empty, is the stiffness with which each entry of a channel
// is held to its start. `onRound` gets the share of the work that is done. With `tellsSteps`, returns the step that
// each entry would last have taken if it were free, which at an observation is about the error of leaving that one out.
Matrix<float> descend(Matrix<float>& estimate, const Observed<float>& observed, PatchEnergy& energy,
                      const Descent& descent, const Vector<float>& anchors, const std::function<void(double)>& onRound);

}  // namespace dtnn
