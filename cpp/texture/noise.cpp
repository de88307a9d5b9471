#include "texture/noise.h"

#include "support/lines.h"

namespace dtnn::texture {

float Correlation::at(Index lag) const {
  double power = 1;
  for (Index n = 0; n < lag; ++n) power *= root_;
  return static_cast<float>(power * (1 + static_cast<double>(lag) * (1 - root_ * root_) / (1 + root_ * root_)));
}

void Correlation::impose(float* first, Index step, Index count) const {
  if (count < 2) return;
  const double square = root_ * root_;
  const double gain = std::sqrt((1 - square) * (1 - square) * (1 - square) / (1 + square));
  double before = first[0];
  double last = (2 * root_ * before + (1 - square) * first[step]) / (1 + square);
  first[step] = static_cast<float>(last);
  for (Index i = 2; i < count; ++i) {
    before = std::exchange(last, 2 * root_ * last - square * before + gain * first[i * step]);
    first[i * step] = static_cast<float>(last);
  }
}

Matrix<float> correlatedNoise(Shape shape, Index channels, const std::array<Correlation, 3>& axes, float shared,
                              Random& random) {
  Matrix<float> noise(shape.pixels(), shape.depth);
  const Index run = noise.size() / channels;
  for (Index i = 0; i < run; ++i) {
    const double common = channels > 1 ? std::sqrt(shared) * random.normal() : 0;
    const double own = channels > 1 ? std::sqrt(1 - shared) : 1;
    for (Index c = 0; c < channels; ++c) noise(i + c * run) = static_cast<float>(common + own * random.normal());
  }
  for (int axis = 0; axis < 3; ++axis)
    forEachLine(shape, channels, axis,
                [&](Line line) { axes[axis].impose(&noise(line.first), line.step, line.length); });
  return noise;
}

}  // namespace dtnn::texture
