// Gaussian noise whose entries are correlated along each axis.
#pragma once

#include <array>

#include "support/random.h"

namespace dtnn::texture {

// A stationary autoregression with a double root, whose correlation is that of a Matern process of order 3/2.
class Correlation {
 public:
  // `width` is about the distance over which the correlation halves; near 0 there is none.
  explicit Correlation(float width = 0) : root_(width / (width + 1.7)) {}

  [[nodiscard]] float at(Index lag) const;

  // Makes `count` white entries of unit variance, each `step` apart, into correlated ones of unit variance.
  void impose(float* first, Index step, Index count) const;

 private:
  double root_;
};

// Pixels x depth, with unit variance. The depth is `channels` runs, any two of which have the correlation `shared`.
Matrix<float> correlatedNoise(Shape shape, Index channels, const std::array<Correlation, 3>& axes, float shared,
                              Random& random);

}  // namespace dtnn::texture
