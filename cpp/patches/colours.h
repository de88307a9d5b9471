// Colours in which a picture's channels no longer move together.
#pragma once

#include <vector>

#include "estimators/observed.h"

namespace dtnn {

// The strongest mix of the channels comes first, and is about the brightness. The others are scaled up, by a power of
// how much less they change from pixel to pixel: a model that treats the new channels alike then keeps those smooth,
// and a missing channel follows the ones that are observed at its pixel.
//
// Pictures are entries x channels, for up to four channels.
class Colours {
 public:
  explicit Colours(const Observed<float>& observed);

  // Learns the colours from a picture. With a power of 0 they only turn, and with 0.5 all change alike.
  void learn(const Matrix<float>& picture, float power);

  // Learns them anew from the first of these, which are all in the learned colours before and after.
  void relearn(std::initializer_list<Matrix<float>*> pictures, float power);

  void toLearned(Matrix<float>& picture) const;
  void fromLearned(Matrix<float>& picture) const;

  // Replaces some entries of a step in the learned colours by the nearest one that changes no observation.
  void keepObserved(Matrix<float>& step, Index first, Index count) const;

 private:
  const Observed<float>& observed_;
  bool losesWholePixels_;
  std::vector<std::uint8_t> patterns_;  // or else, for each entry, a bit for each missing channel
  Eigen::Matrix4f forward_;
  Eigen::Matrix4f backward_;
  std::vector<Eigen::Matrix4f> projections_;  // for each pattern
};

}  // namespace dtnn
