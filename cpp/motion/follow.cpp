#include "motion/follow.h"

#include <array>
#include <vector>

#include "kernels/vector.h"
#include "motion/between.h"
#include "motion/paths.h"
#include "surfaces/spline.h"

namespace dtnn {
namespace {

using Pack = simd::Pack<float>;

// The paths from each pixel of a frame, back and on.
using Ends = std::array<const float*, 2>;

// A frame with less than this share of its pixels is lost: no flow can be found from it.
constexpr float kLeastKnown = 0.1F;

// The squared error that is expected where no flow reaches.
constexpr float kUnknownVariance = 1e-3F;

// The pixels that are holes, or touch one.
std::vector<Index> pixelsAround(const float* holes, Shape shape) {
  std::vector<Index> pixels;
  Vector<float> padded = zeros<float>(shape.rows + 2);
  float* const line = padded.data() + 1;
  for (Index j = 0; j < shape.cols; ++j) {
    const float* const x = holes + j * shape.rows;
    const double count = simd::sum<float>(
        shape.rows, [=, left = j > 0 ? x - shape.rows : x, right = j + 1 < shape.cols ? x + shape.rows : x](auto at) {
          at(line, at(left) + at(x) + at(right));
          return at(line);
        });
    for (Index i = 0; i < shape.rows && count > 0; ++i) {
      if (line[i - 1] + line[i] + line[i + 1] > 0) pixels.push_back(i + j * shape.rows);
    }
  }
  return pixels;
}

class Follower {
 public:
  Follower(const Clip& clip, const Following& following)
      : clip_(clip), following_(following), holes_(clip.holes.gapsInAnyChannel()) {
    const Shape shape = clip.shape;
    for (Index frame = 0; frame < shape.depth; ++frame) {
      float* const holes = &holes_(frame * shape.pixels());
      const double count = simd::sum<float>(shape.pixels(), [=](auto at) {
        at(holes, simd::least(at(holes), decltype(at(holes)){} + 1));
        return at(holes);
      });
      if (count >= (1 - kLeastKnown) * static_cast<double>(shape.pixels())) continue;
      // A hole that stays, such as a logo, is the same in most frames.
      if (anchors() > 0 && isSameAsLast(holes)) {
        anchors_.push_back({frame, holes, anchors_.back().pixels, anchors_.back().wanted, {}});
      } else {
        const Wanted wanted = nodesAround(Eigen::Map<Matrix<float>>(holes, shape.rows, shape.cols));
        anchors_.push_back({frame, holes, pixelsAround(holes, shape), wanted, {}});
      }
    }
  }

  [[nodiscard]] Index anchors() const { return static_cast<Index>(anchors_.size()); }

  // Between an anchor and the one before it. They are to be taken in order.
  void findFlows(Index nth, float holeTrust) {
    Pyramid pyramid = pyramidAt(anchors_[nth], holeTrust);
    if (nth > 0) {
      const bool bridges = anchors_[nth].frame > anchors_[nth - 1].frame + 1;
      const auto find = [&](const Anchor& anchor, const Pyramid& from, const Pyramid& to) {
        if (!bridges) return anchor.pixels.empty() ? Flow() : Flow(from, to, anchor.wanted, following_.smoothness);
        return Flow(from, to, nodesAround(Matrix<float>::Ones(clip_.shape.rows, clip_.shape.cols)),
                    following_.smoothness);
      };
      anchors_[nth - 1].flows[1] = find(anchors_[nth - 1], lastPyramid_, pyramid);
      anchors_[nth].flows[0] = find(anchors_[nth], pyramid, lastPyramid_);
    }
    lastPyramid_ = std::move(pyramid);
  }

  void fillHoles(const Matrix<float>& start) {
    Paths back(anchors_, clip_.shape, 0);
    Paths on(anchors_, clip_.shape, 1);
    for (Index nth = 0; nth < anchors(); ++nth) {
      if (!anchors_[nth].pixels.empty()) fillFrame(nth, {back.from(nth).data(), on.from(nth).data()}, start);
    }
  }

  // Those between an anchor and the one before it.
  void fillLostFrames(Index nth) {
    if (nth == 0) return;
    const Span span{anchors_[nth - 1].frame, anchors_[nth].frame, anchors_[nth - 1].flows[1], anchors_[nth].flows[0]};
    for (Index frame = span.first + 1; frame < span.last; ++frame) fillBetween(clip_, span, frame);
  }

 private:
  // What other frames show of a pixel, and how much that counts against the start.
  struct Sighting {
    Pack colour;
    float share;
    float variance;
  };

  // Each pixel of the holes, and of their rims, is looked up in other frames. Where the rim then differs from what is
  // observed there, as under a change of light, that difference is continued into the hole.
  [[gnu::noinline]] void fillFrame(Index nth, Ends ends, const Matrix<float>& start) {
    const Anchor& anchor = anchors_[nth];
    const Shape shape = clip_.shape;
    Matrix<float> differences = zeros<float>(shape.pixels(), clip_.channels);
    Vector<float> shares = zeros<float>(shape.pixels());
    for (const Index p : anchor.pixels) {
      const Sighting found = lookUp(nth, ends, p);
      shares(p) = found.share;
      clip_.setVariance(p, anchor.frame, found.variance);
      for (Index c = 0; c < clip_.channels; ++c) {
        const float own = start(p, anchor.frame + c * shape.depth);
        const float change = found.share * (found.colour[c] - own);
        if (clip_.gaps(anchor.frame, c)(p) > 0)
          clip_.plane(anchor.frame, c)[p] = own + change;
        else
          differences(p, c) = -change;
      }
    }
    for (Index c = 0; c < clip_.channels; ++c) {
      const auto gaps = clip_.gaps(anchor.frame, c);
      fillPlane(reshaped(differences.col(c), shape.rows, shape.cols), gaps, Bending::kMembrane, {4, 0.05}, 0);
      simd::forEach<float>(shape.pixels(),
                           [plane = clip_.plane(anchor.frame, c), gap = gaps.data(), share = shares.data(),
                            rim = differences.col(c).data(), relight = following_.relight](auto at) {
                             at(plane, at(plane) + relight * at(gap) * at(share) * at(rim));
                           });
    }
  }

  [[nodiscard]] bool isSameAsLast(const float* holes) const {
    return simd::sum<float>(clip_.shape.pixels(), [=, last = anchors_.back().holes](auto at) {
             return simd::magnitude(at(holes) - at(last));
           }) == 0;
  }

  [[nodiscard]] Pyramid pyramidAt(const Anchor& anchor, float holeTrust) const {
    const Shape shape = clip_.shape;
    Matrix<float> brightness = zeros<float>(shape.rows, shape.cols);
    Matrix<float> trust(shape.rows, shape.cols);
    for (Index c = 0; c < clip_.channels; ++c)
      addScaled(brightness.data(), 1 / static_cast<float>(clip_.channels), clip_.plane(anchor.frame, c),
                shape.pixels());
    simd::forEach<float>(shape.pixels(), [=, x = trust.data(), holes = anchor.holes](auto at) {
      at(x, 1 - (1 - holeTrust) * at(holes));
    });
    return pyramidOf(std::move(brightness), std::move(trust));
  }

  // Follows the flow both ways. Each path counts by the inverse of its variance, so a frame of another scene, or one in
  // which something covers the pixel, counts for next to nothing.
  [[nodiscard]] Sighting lookUp(Index nth, Ends ends, Index pixel) const {
    const Anchor& anchor = anchors_[nth];
    const Point from = clip_.pointOf(pixel);
    Pack sum{};
    float total = 0;
    float contrast = 0;
    float sureness = 0;
    for (Index side = 0; side < 2; ++side) {
      contrast = std::max(contrast, anchor.flows[side].at(from).contrast);
      const Path path = simd::load(ends[side] + 4 * pixel);
      if (path[kAnchor] < 0) continue;
      const float weight = 1 / path[kMismatch];
      sum += clip_.colourAt({path[kRow], path[kCol]}, anchors_[static_cast<Index>(path[kAnchor])].frame) * weight;
      total += weight;
      // Much of each step's mismatch is noise, which does not add up along the way.
      sureness += std::abs(path[kAnchor] - static_cast<float>(nth)) * weight;
    }
    const float ofStart = 1 / (following_.startVariance * (contrast + kLeastMismatch));
    return {sum / (total + 1e-20F), total / (total + ofStart), 1 / (sureness + ofStart)};
  }

  const Clip& clip_;
  Following following_;
  Vector<float> holes_;
  std::vector<Anchor> anchors_;
  Pyramid lastPyramid_;
};

}  // namespace

Matrix<float> followMotion(Matrix<float>& estimate, const Observed<float>& holes, const Following& following,
                           const std::function<void(double)>& onProgress) {
  const Matrix<float> start = estimate;
  Matrix<float> variance = holes.gaps;
  simd::forEach<float>(variance.size(), [x = variance.data()](auto at) { at(x, at(x) * kUnknownVariance); });
  const Clip clip{estimate, variance, holes};
  Follower follower(clip, following);
  for (Index round = 0; round < following.rounds; ++round) {
    for (Index n = 0; n < follower.anchors(); ++n) follower.findFlows(n, round == 0 ? 0 : following.holeTrust);
    follower.fillHoles(start);
    onProgress(static_cast<double>(round + 1) / static_cast<double>(following.rounds + 1));
    if (dot(variance.data(), holes.gaps.data(), variance.size()) < following.content * squaredNorm(holes.gaps)) break;
  }
  for (Index n = 0; n < follower.anchors(); ++n) follower.fillLostFrames(n);
  simd::forEach<float>(variance.size(),
                       [x = variance.data(), gaps = holes.gaps.data()](auto at) { at(x, at(x) * at(gaps)); });
  return variance;
}

}  // namespace dtnn
