#include "patches/colours.h"

#include <cmath>

#include "kernels/multiply.h"
#include "linalg/symmetric_eigen.h"

namespace dtnn {
namespace {

// No mix of the channels is taken to change less than this share of the strongest, in the square.
constexpr float kFloor = 1e-3F;

void transform(Matrix<float>& picture, const Eigen::Matrix4f& matrix) {
  const Index channels = picture.cols();
  if (channels > 1 && picture.rows() > 0)
    picture = product(picture, matrix.topLeftCorner(channels, channels).transpose());
}

}  // namespace

Colours::Colours(const Observed<float>& observed) : observed_(observed) {
  if (observed.channels == 1) return;
  const Index count = observed.gaps.size() / observed.channels;
  patterns_.resize(count);
  for (Index c = 0; c < observed.channels; ++c) {
    for (Index i = 0; i < count; ++i) patterns_[i] |= static_cast<int>(observed.gaps(i + c * count)) << c;
  }
}

void Colours::learn(const Matrix<float>& picture, float power) {
  const Index channels = picture.cols();
  if (channels == 1) return;
  const Index rows = observed_.shape.rows;
  const Index count = picture.rows() - rows;
  const Matrix<float> steps =
      picture.topRows(count) * 2 - picture.middleRows(1, count) - picture.middleRows(rows, count);
  const Eigenpairs<float> pairs = symmetricEigen(gram(steps));
  forward_.setZero();
  backward_.setZero();
  for (Index c = 0; c < channels; ++c) {
    const float relative = std::max(pairs.values(c), 0.0F) / (pairs.values(0) + 1e-20F);
    const float scale = std::pow(relative + kFloor, -power);
    forward_.row(c).head(channels) = scale * pairs.vectors.col(c);
    backward_.col(c).head(channels) = pairs.vectors.col(c) / scale;
  }

  // A pattern's projection is that of the pattern without its first channel, plus the new part of that channel.
  projections_.assign(1U << channels, Eigen::Matrix4f::Zero());
  for (unsigned pattern = 1; pattern < projections_.size(); ++pattern) {
    const Eigen::Matrix4f& others = projections_[pattern & (pattern - 1)];
    const Eigen::Vector4f own = forward_.col(__builtin_ctz(pattern));
    const Eigen::Vector4f fresh = (own - others * own).normalized();
    projections_[pattern] = others + fresh * fresh.transpose();
  }
}

void Colours::toLearned(Matrix<float>& picture) const { transform(picture, forward_); }

void Colours::fromLearned(Matrix<float>& picture) const { transform(picture, backward_); }

void Colours::keepObserved(Matrix<float>& step) const {
  const Index count = step.rows();
  const Index channels = step.cols();
  float* const x = step.data();
  if (channels == 1)
    return simd::forEach<float>(count, [=, gaps = observed_.gaps.data()](auto at) { at(x, at(x) * at(gaps)); });
  for (Index i = 0; i < count; ++i) {
    const float* const projection = projections_[patterns_[i]].data();
    simd::Pack<float> kept{};
    for (Index c = 0; c < channels; ++c) kept += simd::load(projection + 4 * c) * x[i + c * count];
    float lanes[4];
    simd::store(lanes, kept);
    for (Index c = 0; c < channels; ++c) x[i + c * count] = lanes[c];
  }
}

}  // namespace dtnn
