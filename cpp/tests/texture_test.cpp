#include <array>
#include <cmath>

#include "tests/check.h"
#include "texture/canvas.h"
#include "texture/carry.h"
#include "texture/errors.h"
#include "texture/noise.h"
#include "texture/synthesis.h"

namespace dtnn::texture {
namespace {

constexpr std::array<Shape, 6> kShapes{{{1, 1, 1}, {9, 1, 2}, {3, 11, 1}, {19, 17, 3}, {45, 52, 1}, {75, 61, 2}}};

// Moving stripes, with a hole at a corner and a strip that is ignored, on every shape.
template <typename Test>
void forEachClip(Test test) {
  for (const Shape shape : kShapes) {
    Matrix<float> clip(shape.pixels(), 3 * shape.depth);
    Matrix<float> states(shape.pixels(), shape.depth);
    for (Index n = 0; n < clip.size(); ++n) {
      const Index i = n % shape.rows;
      const Index j = n / shape.rows % shape.cols;
      const Index k = n / shape.pixels() % shape.depth;
      clip(n) = static_cast<float>(0.5 + 0.4 * std::sin(0.9 * static_cast<double>(i + j + k)));
      const bool isHole = 2 * i < shape.rows && 2 * j > shape.cols;
      states(n % states.size()) = static_cast<float>(isHole ? kHole : i + 2 == shape.rows ? kIgnored : kKnown);
    }
    test(shape, clip, states);
  }
}

TEST(textureChangesOnlyHoles) {
  Random random(1);
  forEachClip([&](Shape shape, const Matrix<float>& given, const Matrix<float>& states) {
    Matrix<float> clip = given;
    if (shape.depth == 1)
      synthesise(clip, reshaped(states, shape.rows, shape.cols), random);
    else
      drawClip(clip, shape, states, {false, false}, random);
    for (Index n = 0; n < clip.size(); ++n)
      CHECK(static_cast<Index>(states(n % states.size())) == kHole ? std::abs(clip(n)) < 2 : clip(n) == given(n));
  });
}

TEST(errorsAreZeroAtTheReadings) {
  Random random(1);
  forEachClip([&](Shape shape, const Matrix<float>& clip, const Matrix<float>& states) {
    const Matrix<float> gaps = states.replicate(1, 3);
    const Matrix<float> errors =
        drawErrors({{shape.rows, shape.cols, 3 * shape.depth}, 3, clip, gaps, gaps / 100}, random);
    for (Index n = 0; n < errors.size(); ++n) CHECK(gaps(n) > 0 ? std::abs(errors(n)) < 1 : errors(n) == 0);
  });
}

TEST(noiseHasItsCorrelationUpToItsBorders) {
  Random random(1);
  const Correlation along(3);
  const Matrix<float> noise = correlatedNoise({1, 20000, 6}, 1, {Correlation(), Correlation(), along}, 0, random);
  for (Index lag = 0; lag < 6; ++lag) {
    CHECK(std::abs(noise.col(lag).squaredNorm() / 20000 - 1) < 0.05);
    CHECK(std::abs(noise.col(0).dot(noise.col(lag)) / 20000 - along.at(lag)) < 0.05);
  }
}

}  // namespace
}  // namespace dtnn::texture
