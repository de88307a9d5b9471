#include "patches/colours.h"

#include <cmath>

#include "kernels/multiply.h"
#include "linalg/symmetric_eigen.h"
#include "support/power.h"

namespace dtnn {
namespace {

// No mix of the channels is taken to change less than this share of the strongest, in the square.
constexpr float kFloor = 1e-3F;

// The most entries that the colours are learned from.
constexpr Index kSample = 8000;

[[gnu::noinline]] void transform(Matrix<float>& picture, const Eigen::Matrix4f& matrix) {
  const Index channels = picture.cols();
  if (channels < 2) return;
  simd::forEachNarrow<float>(picture.rows(), [&matrix, channels, x = picture.data(), step = picture.rows()](auto at) {
    decltype(at(x)) colour[4] = {};
    for (Index c = 0; c < channels; ++c) colour[c] = at(x + c * step);
    for (Index c = 0; c < channels; ++c)
      at(x + c * step,
         matrix(c, 0) * colour[0] + matrix(c, 1) * colour[1] + matrix(c, 2) * colour[2] + matrix(c, 3) * colour[3]);
  });
}

}  // namespace

Colours::Colours(const Observed<float>& observed) : observed_(observed) {
  const Index count = observed.gaps.size() / observed.channels;
  const float* const gaps = observed.gaps.data();
  losesWholePixels_ = simd::sum<float>(observed.gaps.size() - count,
                                       [=](auto at) { return simd::magnitude(at(gaps) - at(gaps + count)); }) == 0;
  if (losesWholePixels_) return;
  patterns_.resize(count);
  for (Index c = 0; c < observed.channels; ++c) {
    for (Index i = 0; i < count; ++i) patterns_[i] |= static_cast<int>(observed.gaps(i + c * count)) << c;
  }
}

void Colours::learn(const Matrix<float>& picture, float power) {
  const Index channels = picture.cols();
  if (channels == 1) return;
  const Index rows = observed_.shape.rows;
  const Index stride = (picture.rows() - rows) / kSample | 1;
  Matrix<float> steps((picture.rows() - rows) / stride, channels);
  for (Index c = 0; c < channels; ++c) {
    for (Index n = 0, i = 0; n < steps.rows(); ++n, i += stride)
      steps(n, c) = 2 * picture(i, c) - picture(i + 1, c) - picture(i + rows, c);
  }
  const Eigenpairs<float> pairs = symmetricEigen(gram(steps));
  forward_.setZero();
  backward_.setZero();
  for (Index c = 0; c < channels; ++c) {
    const float relative = std::max(pairs.values(c), 0.0F) / (pairs.values(0) + 1e-20F);
    const float scale = raised(relative + kFloor, -power);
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

void Colours::relearn(std::initializer_list<Matrix<float>*> pictures, float power) {
  for (Matrix<float>* picture : pictures) fromLearned(*picture);
  learn(**pictures.begin(), power);
  for (Matrix<float>* picture : pictures) toLearned(*picture);
}

void Colours::toLearned(Matrix<float>& picture) const { transform(picture, forward_); }

void Colours::fromLearned(Matrix<float>& picture) const { transform(picture, backward_); }

void Colours::keepObserved(Matrix<float>& step, Index first, Index count) const {
  const Index entries = step.rows();
  const Index channels = step.cols();
  float* const x = step.data() + first;
  if (losesWholePixels_) {
    for (Index c = 0; c < channels; ++c)
      simd::forEach<float>(
          count, [own = x + c * entries, gaps = &observed_.gaps(first)](auto at) { at(own, at(own) * at(gaps)); });
    return;
  }
  for (Index i = 0; i < count; ++i) {
    const float* const projection = projections_[patterns_[first + i]].data();
    simd::Pack<float> kept{};
    for (Index c = 0; c < channels; ++c) kept += simd::load(projection + 4 * c) * x[i + c * entries];
    float lanes[4];
    simd::store(lanes, kept);
    for (Index c = 0; c < channels; ++c) x[i + c * entries] = lanes[c];
  }
}

}  // namespace dtnn
