// For each patch that touches a hole, a known patch that is like it: PatchMatch (Barnes et al. 2009), with the voting
// of Wexler et al. (2007).
#pragma once

#include "support/random.h"
#include "texture/canvas.h"

namespace dtnn::texture {

class Matches {
 public:
  // There is a patch at every pixel, or with a `spacing` of 2, at every second one each way. Each starts with a source
  // at random, so the canvas must have one.
  Matches(Canvas& canvas, Index spacing, Random& random);

  // Takes over the matches of the canvas at half the resolution, and fills the holes from them.
  void inherit(const Matches& coarse);

  // From now on, what lies deeper in a hole than this hardly counts in comparing patches, and gets no vote.
  void trustUpTo(Index depth);

  // One pass, in which each patch tries its neighbours' sources, and others up to `reach` pixels from its own.
  // Returns the cost of all matches.
  float improve(Index reach);

  // Each pixel of the holes becomes a mean of what the patches over it put there.
  void vote();

  // For each pixel of the holes, the step to where the best patch over it comes from; 0 for the other pixels.
  [[nodiscard]] std::vector<Index> bestOffsets() const;

 private:
  struct Match {
    Index target;  // the centre of the patch
    Index down;    // from there to that of its source
    Index across;
    float cost;      // for each unit of the patch's weight
    float shift[4];  // what is added to the source's colours
  };

  [[nodiscard]] Index offsetOf(const Match& match) const { return match.down + match.across * canvas_->step; }
  [[nodiscard]] bool isSource(Index p) const;
  void consider(Match& match, float weight, Index down, Index across) const;
  void countUses();

  Canvas* canvas_;
  Random* random_;
  Index spacing_;
  std::vector<Match> matches_;
  std::vector<Index> slots_;  // for each pixel: the number of the match that is centred on it, kSource or kNeither
  Vector<float> weights_;     // of each pixel, in comparing patches
  Vector<float> uses_;        // how often the pixels around each are copied
  Index trusted_;             // the depth
  Index way_ = 1;             // of the next pass
};

}  // namespace dtnn::texture
