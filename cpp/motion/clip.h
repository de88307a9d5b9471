#pragma once

#include "estimators/observed.h"
#include "motion/sampling.h"

namespace dtnn {

// A block seen as frames of one or more channels.
struct Clip {
  Matrix<float>& values;    // pixels x (frames x channels)
  Matrix<float>& variance;  // the same: the squared error to expect
  const Observed<float>& holes;
  Shape shape = holes.channelShape();
  Index channels = holes.channels;

  [[nodiscard]] float* plane(Index frame, Index channel) const {
    return values.data() + (frame + channel * shape.depth) * values.rows();
  }

  [[nodiscard]] auto gaps(Index frame, Index channel) const {
    return reshaped(holes.gaps.col(frame + channel * shape.depth), shape.rows, shape.cols);
  }

  void setVariance(Index pixel, Index frame, float value) const {
    for (Index c = 0; c < channels; ++c) variance(pixel, frame + c * shape.depth) = value;
  }

  [[nodiscard]] Point pointOf(Index pixel) const {
    const Index col = pixel / shape.rows;
    return {static_cast<float>(pixel - col * shape.rows), static_cast<float>(col)};
  }

  [[nodiscard]] bool contains(Point point) const {
    return point.row > -0.5F && point.col > -0.5F && point.row < static_cast<float>(shape.rows) - 0.5F &&
           point.col < static_cast<float>(shape.cols) - 0.5F;
  }

  // A lane for each channel.
  [[nodiscard]] simd::Pack<float> colourAt(Point point, Index frame) const {
    const CubicTaps taps(point, shape.rows, shape.cols);
    simd::Pack<float> terms[4] = {};
#pragma GCC unroll 4
    for (Index c = 0; c < 4; ++c) {
      if (c < channels) terms[c] = taps.read(plane(frame, c));
    }
    return simd::totals(terms);
  }
};

}  // namespace dtnn
