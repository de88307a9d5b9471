#include "patches/descent.h"

#include <cmath>
#include <vector>

#include "kernels/vector.h"
#include "patches/colours.h"
#include "support/power.h"

namespace dtnn {
namespace {

// Runs that hold all the gaps, so that a step's cost follows them.
std::vector<Run> runsOf(const Vector<float>& gaps) {
  constexpr Index kBlock = 16;
  std::vector<Run> runs;
  for (Index first = 0; first < gaps.size(); first += kBlock) {
    const Index count = std::min(kBlock, gaps.size() - first);
    if (simd::sum<float>(count, [x = gaps.data() + first](auto at) { return at(x); }) == 0) continue;
    if (runs.empty() || runs.back().first + runs.back().count < first) runs.push_back({first, 0});
    runs.back().count += count;
  }
  return runs;
}

// All are entries x channels but the weights and the anchors, which the channels share.
struct State {
  Matrix<float> picture;  // held at the point that Nesterov's method looks ahead to
  const Vector<float>& anchors;
  Matrix<float> velocity = zeros<float>(picture.rows(), picture.cols());
  Matrix<float> strain = zeros<float>(anchors.size(), picture.cols());  // how far it has moved from its start
  Matrix<float> step = zeros<float>(picture.rows(), picture.cols());    // the pull, until it is weighed
  Vector<float> weight = zeros<float>(picture.rows());

  [[gnu::noinline]] void startFromAnchors(Run run) {
    const bool isHeld = anchors.size() > 0;
    if (isHeld)
      std::copy_n(&anchors(run.first), run.count, &weight(run.first));
    else
      std::fill_n(&weight(run.first), run.count, 0.0F);
    for (Index c = 0; c < step.cols(); ++c) {
      float* const pull = &step(run.first, c);
      if (isHeld)
        simd::forEach<float>(
            run.count, [=, a = &anchors(run.first), s = &strain(run.first, c)](auto at) { at(pull, at(a) * at(s)); });
      else
        std::fill_n(pull, run.count, 0.0F);
    }
  }

  // The step that would suit each entry by itself.
  [[gnu::noinline]] void weigh(Run run) {
    for (Index c = 0; c < step.cols(); ++c) {
      simd::forEach<float>(
          run.count, [x = &step(run.first, c), w = &weight(run.first)](auto at) { at(x, -at(x) / (at(w) + 1e-10F)); });
    }
  }

  [[gnu::noinline]] void advance(Run run, float momentum) {
    for (Index c = 0; c < step.cols(); ++c) {
      float* const v = &velocity(run.first, c);
      const float* const s = &step(run.first, c);
      simd::forEach<float>(run.count, [=, x = &picture(run.first, c)](auto at) {
        const auto next = momentum * at(v) + at(s);
        at(v, next);
        at(x, at(x) + at(s) + momentum * next);
      });
      if (anchors.size() == 0) continue;
      simd::forEach<float>(run.count,
                           [=, x = &strain(run.first, c)](auto at) { at(x, at(x) + at(s) + momentum * at(v)); });
    }
  }
};

}  // namespace

Matrix<float> descend(Matrix<float>& estimate, const Observed<float>& observed, PatchEnergy& energy,
                      const Descent& descent, const Vector<float>& anchors,
                      const std::function<void(double)>& onRound) {
  const Index entries = estimate.size() / observed.channels;
  const std::vector<Run> runs =
      descent.tellsSteps ? std::vector<Run>{{0, entries}} : runsOf(observed.gapsInAnyChannel());
  Colours colours(observed);
  State state{reshaped(estimate, entries, observed.channels), anchors};
  Matrix<float> freeStep;
  colours.learn(state.picture, descent.colourPower);
  colours.toLearned(state.picture);
  const Index lastStep = descent.rounds * descent.steps - 1;
  for (Index round = 0; round < descent.rounds; ++round) {
    // Colours that only turn change nothing but the matching.
    if (round > 0 && descent.colourPower > 0)
      colours.relearn({&state.picture, &state.velocity, &state.strain}, descent.colourPower);
    energy.beginRound(state.picture,
                      static_cast<float>(round) / static_cast<float>(std::max<Index>(descent.rounds - 1, 1)));
    for (Index n = round * descent.steps; n < (round + 1) * descent.steps; ++n) {
      const float done = static_cast<float>(n) / static_cast<float>(std::max<Index>(lastStep, 1));
      for (const Run run : runs) state.startFromAnchors(run);
      energy.addPull(state.step, state.weight, state.picture, runs,
                     descent.firstNoise * raised(descent.lastNoise / descent.firstNoise, done));
      for (const Run run : runs) {
        state.weigh(run);
        if (descent.tellsSteps && n == lastStep) freeStep = state.step;
        colours.keepObserved(state.step, run.first, run.count);
        state.advance(run, descent.momentum);
      }
    }
    onRound(static_cast<double>(round + 1) / static_cast<double>(descent.rounds));
  }
  addScaled(state.picture.data(), -descent.momentum, state.velocity.data(), state.picture.size());
  colours.fromLearned(state.picture);
  colours.fromLearned(freeStep);
  state.picture.resize(estimate.rows(), estimate.cols());  // of the same size, so it keeps its entries
  estimate = observed.filledWith(state.picture);
  return freeStep;
}

}  // namespace dtnn
