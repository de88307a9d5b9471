#include "texture/synthesis.h"

#include "texture/matches.h"

namespace dtnn::texture {
namespace {

// The picture is halved until its holes are no deeper than this, or it would have fewer sources than that.
constexpr Index kCoarsestDepth = 8;
constexpr std::size_t kLeastSources = 50;

// The coarsest level settles the layout, and is cheap, so it is filled several times and the best is kept. The number
// of times falls as its holes' pixels grow, as along a thin line.
constexpr Index kMostStarts = 4;
constexpr Index kPixelsOfAllStarts = 3000;

// Peeling may also grow an object that the hole cuts, so it must win clearly.
constexpr float kHandicapOfPeeling = 1.05F;

// How firmly the copied pixels are held to the vote. The mending of a seam reaches about 1 / sqrt of this.
constexpr float kSeamStiffness = 0.05F;

Index anywhere(const Canvas& canvas) { return std::max(canvas.rows, canvas.cols); }

// A smooth start keeps the balance of light and dark. Peeling the hole from its rim inwards continues thin lines, which
// a smooth start lets fade.
Matches start(Canvas& canvas, bool peels, Random& random) {
  fillSmoothly(canvas);
  Matches matches(canvas, 1, random);
  matches.improve(anywhere(canvas));
  const Index layers = std::min(canvas.depth, 2 * kCoarsestDepth);
  for (Index round = 0; round < layers + 4; ++round) {
    matches.trustUpTo(peels && round < layers ? round : canvas.size);
    matches.improve(anywhere(canvas));
    matches.improve(anywhere(canvas));
    matches.vote();
  }
  return matches;
}

Matches bestStart(Canvas& canvas, Random& random) {
  const Index starts = std::min(kPixelsOfAllStarts / static_cast<Index>(canvas.holes.size() + 1), kMostStarts);
  Matches best = start(canvas, false, random);
  float least = best.improve(1);
  for (Index n = 1; n < starts; ++n) {
    const bool peels = n % 2 == 1;
    Matches matches = start(canvas, peels, random);
    const float cost = matches.improve(1) * (peels ? kHandicapOfPeeling : 1);
    if (cost >= least) continue;
    least = cost;
    best = std::move(matches);
  }
  best.vote();
  return best;
}

// Fills the holes of a canvas from coarse to fine.
Matches fill(Canvas& canvas, Random& random) {
  if (canvas.depth <= kCoarsestDepth) return bestStart(canvas, random);
  Canvas half = halved(canvas);
  if (half.sources.size() < kLeastSources) return bestStart(canvas, random);

  // The finer levels only add detail to what they inherit, so they have fewer patches, and those look close by.
  const bool isFine = canvas.depth > 2 * kCoarsestDepth;
  Matches matches(canvas, isFine ? 2 : 1, random);
  matches.inherit(fill(half, random));
  for (Index round = 0; round < (isFine ? 2 : 4); ++round) {
    matches.improve(isFine ? 2 : anywhere(canvas));
    matches.vote();
  }
  return matches;
}

// A vote blurs, so in the end each pixel is copied from one place. A smooth correction then closes the seams between
// the copies (Perez et al. 2003). It is held to the vote, so that no colour bleeds far across an edge.
void copySharply(Canvas& canvas, const std::vector<Index>& offsets) {
  Packs& colours = canvas.colours;
  Packs corrections(canvas.size);
  Packs pulls(canvas.size);
  for (const Index p : canvas.holes) {
    corrections.set(p, colours[p] - colours[p + offsets[p]]);
    Pack pull = kSeamStiffness * corrections[p];
    for (const Index q : {p - 1, p + 1, p - canvas.step, p + canvas.step}) {
      if (canvas.states[q] == kIgnored || offsets[q] == offsets[p]) continue;
      // How the two sources differ, on either side of the seam.
      Pack difference{};
      float sides = 0;
      for (const Index side : {p, q}) {
        if (canvas.states[side + offsets[p]] != kKnown || canvas.states[side + offsets[q]] != kKnown) continue;
        difference += colours[side + offsets[q]] - colours[side + offsets[p]];
        ++sides;
      }
      pull += difference / std::max(sides, 1.0F);
    }
    pulls.set(p, pull);
  }
  relax(canvas, corrections, &pulls, kSeamStiffness, 12);
  for (const Index p : canvas.holes) colours.set(p, colours[p + offsets[p]] + corrections[p]);
}

}  // namespace

void synthesise(Matrix<float>& picture, const Matrix<float>& states, Random& random) {
  Canvas canvas = canvasOf(picture, states);
  if (canvas.sources.empty()) {
    fillSmoothly(canvas);
  } else {
    const std::vector<Index> offsets = fill(canvas, random).bestOffsets();
    copySharply(canvas, offsets);
  }
  for (const Index p : canvas.holes) {
    const Pack colour = canvas.colours[p];
    for (Index c = 0; c < picture.cols(); ++c) picture(canvas.rowOf(p) + canvas.rows * canvas.colOf(p), c) = colour[c];
  }
}

}  // namespace dtnn::texture
