#include "patches/descent.h"

#include <cmath>
#include <cstring>

#include "kernels/vector.h"
#include "patches/colours.h"

namespace dtnn {
namespace {

[[gnu::noinline]] void startFromAnchors(Matrix<float>& pull, Vector<float>& weight, const Vector<float>& anchors,
                                        const Matrix<float>& strain) {
  if (anchors.size() == 0) {
    std::memset(pull.data(), 0, sizeof(float) * pull.size());
    std::memset(weight.data(), 0, sizeof(float) * weight.size());
    return;
  }
  weight = anchors;
  for (Index c = 0; c < pull.cols(); ++c) {
    simd::forEach<float>(pull.rows(), [x = pull.col(c).data(), a = anchors.data(), s = strain.col(c).data()](auto at) {
      at(x, at(a) * at(s));
    });
  }
}

// The step that would suit each entry by itself.
[[gnu::noinline]] void toStep(Matrix<float>& pull, const Vector<float>& weight) {
  for (Index c = 0; c < pull.cols(); ++c) {
    simd::forEach<float>(pull.rows(),
                         [x = pull.col(c).data(), w = weight.data()](auto at) { at(x, -at(x) / (at(w) + 1e-10F)); });
  }
}

// Nesterov's step, with x held at the point that it looks ahead to.
[[gnu::noinline]] void advance(Matrix<float>& x, Matrix<float>& velocity, const Matrix<float>& step, float momentum) {
  simd::forEach<float>(x.size(), [=, ahead = x.data(), v = velocity.data(), s = step.data()](auto at) {
    const auto next = momentum * at(v) + at(s);
    at(v, next);
    at(ahead, at(ahead) + at(s) + momentum * next);
  });
}

}  // namespace

Matrix<float> descend(Matrix<float>& estimate, const Observed<float>& observed, PatchEnergy& energy,
                      const Descent& descent, const Vector<float>& anchors,
                      const std::function<void(double)>& onRound) {
  const Index channels = observed.channels;
  const Index entries = estimate.size() / channels;
  Colours colours(observed);
  Matrix<float> picture = reshaped(estimate, entries, channels);
  Matrix<float> velocity = Matrix<float>::Zero(entries, channels);
  Matrix<float> step(entries, channels);
  Vector<float> weight(entries);
  Matrix<float> strain = Matrix<float>::Zero(anchors.size(), channels);  // how far it has moved from its start
  Matrix<float> freeStep;
  const auto lastStep = static_cast<float>(std::max<Index>(descent.rounds * descent.steps - 1, 1));
  for (Index round = 0; round < descent.rounds; ++round) {
    colours.learn(picture, descent.colourPower);
    colours.toLearned(picture);
    colours.toLearned(velocity);
    colours.toLearned(strain);
    energy.beginRound(picture);
    for (Index n = 0; n < descent.steps; ++n) {
      const float done = static_cast<float>(round * descent.steps + n) / lastStep;
      startFromAnchors(step, weight, anchors, strain);
      energy.addPull(step, weight, picture,
                     descent.firstNoise * std::pow(descent.lastNoise / descent.firstNoise, done));
      toStep(step, weight);
      if (round + 1 == descent.rounds && n + 1 == descent.steps) freeStep = step;
      colours.keepObserved(step);
      advance(picture, velocity, step, descent.momentum);
      addScaled(strain.data(), 1.0F, step.data(), strain.size());
      addScaled(strain.data(), descent.momentum, velocity.data(), strain.size());
    }
    colours.fromLearned(picture);
    colours.fromLearned(velocity);
    colours.fromLearned(strain);
    onRound(static_cast<double>(round + 1) / static_cast<double>(descent.rounds));
  }
  addScaled(picture.data(), -descent.momentum, velocity.data(), picture.size());
  estimate = observed.filledWith(reshaped(picture, estimate.rows(), estimate.cols()));
  colours.fromLearned(freeStep);
  return freeStep;
}

}  // namespace dtnn
