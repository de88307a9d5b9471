#include "motion/follow.h"

#include <vector>

#include "kernels/vector.h"
#include "motion/between.h"
#include "surfaces/spline.h"

namespace dtnn {
namespace {

using Pack = simd::Pack<float>;

// A frame with less than this share of its pixels is lost: no flow can be found from it.
constexpr float kLeastKnown = 0.1F;

// The squared error that one step along the flow adds at the least.
constexpr float kLeastMismatch = 2e-6F;

// The squared error that is expected where no flow reaches.
constexpr float kUnknownDoubt = 1e-3F;

// Paths through a lasting hole are long, so those from every this many frames are kept, for others to join.
constexpr Index kJunctions = 4;

// Where the flow takes a point of a hole: to the first frame that shows it.
struct Path {
  static constexpr Index kNowhere = -1;
  static constexpr Index kUntraced = -2;

  Point end{};
  Index anchor = kUntraced;
  float doubt = 0;  // the mismatch that it gathered on the way
};

// A frame that is not lost, with its flow to the ones before and after it.
struct Anchor {
  Index frame;
  Matrix<float> holes;  // 1 where any channel is missing
  Flow flows[2];
  std::vector<Path> paths[2];  // from each pixel, at a junction
};

class Follower {
 public:
  Follower(const Clip& clip, const Following& following) : clip_(clip), following_(following) {
    const Shape shape = clip.shape;
    const Vector<float> holes = clip.holes.gapsInAnyChannel().cwiseMin(1);
    for (Index frame = 0; frame < shape.depth; ++frame) {
      Matrix<float> own = reshaped(holes.segment(frame * shape.pixels(), shape.pixels()), shape.rows, shape.cols);
      if (own.mean() < 1 - kLeastKnown) anchors_.push_back({frame, std::move(own), {}, {}});
    }
  }

  [[nodiscard]] Index anchors() const { return static_cast<Index>(anchors_.size()); }

  // Between an anchor and the one before it. They are to be taken in order.
  void findFlows(Index nth, float holeTrust) {
    Pyramid pyramid = pyramidOf(finestLevel(anchors_[nth], holeTrust));
    for (std::vector<Path>& paths : anchors_[nth].paths) paths.clear();
    if (nth > 0) {
      const bool bridges = anchors_[nth].frame > anchors_[nth - 1].frame + 1;
      const auto find = [&](const Anchor& anchor, const Pyramid& from, const Pyramid& to) {
        if (!bridges && anchor.holes.sum() == 0) return Flow();
        return Flow(from, to, anchor.holes.array() + (bridges ? 1.0F : 0.0F), following_.smoothness);
      };
      anchors_[nth - 1].flows[1] = find(anchors_[nth - 1], lastPyramid_, pyramid);
      anchors_[nth].flows[0] = find(anchors_[nth], pyramid, lastPyramid_);
    }
    lastPyramid_ = std::move(pyramid);
  }

  // Each pixel of the holes, and of their rims, is looked up in other frames. Where the rim then differs from what is
  // observed there, as under a change of light, that difference is continued into the hole.
  void fillHoles(Index nth, const Matrix<float>& start) {
    const Anchor& anchor = anchors_[nth];
    if (anchor.holes.sum() == 0) return;
    const Shape shape = clip_.shape;
    Matrix<float> differences = Matrix<float>::Zero(shape.pixels(), clip_.channels);
    Vector<float> shares = Vector<float>::Zero(shape.pixels());
    for (Index p = 0; p < shape.pixels(); ++p) {
      if (!touchesHole(anchor.holes, p)) continue;
      const Sighting found = lookUp(nth, clip_.pointOf(p));
      shares(p) = found.share;
      clip_.setDoubt(p, anchor.frame, found.doubt);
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
    float doubt;
  };

  [[nodiscard]] Level finestLevel(const Anchor& anchor, float holeTrust) const {
    const Shape shape = clip_.shape;
    Level level{Matrix<float>::Zero(shape.rows, shape.cols), 1 - (1 - holeTrust) * anchor.holes.array()};
    for (Index c = 0; c < clip_.channels; ++c) {
      level.brightness += Eigen::Map<Matrix<float>>(clip_.plane(anchor.frame, c), shape.rows, shape.cols) /
                          static_cast<float>(clip_.channels);
    }
    return level;
  }

  static bool touchesHole(const Matrix<float>& holes, Index p) {
    const auto at = [&](Index position) { return holes(std::clamp<Index>(position, 0, holes.size() - 1)); };
    return at(p) + at(p - 1) + at(p + 1) + at(p - holes.rows()) + at(p + holes.rows()) > 0;
  }

  // Whether the pixels around a point are observed. A point close to one pixel needs only that one.
  static bool isSeen(const Matrix<float>& holes, Point point) {
    const auto index = [](float x, Index length) {
      return std::min(static_cast<Index>(std::max(x, 0.0F)), length - 1);
    };
    const Index top = index(point.row + 0.1F, holes.rows());
    const Index bottom = index(point.row + 0.9F, holes.rows());
    const Index left = index(point.col + 0.1F, holes.cols());
    const Index right = index(point.col + 0.9F, holes.cols());
    return holes(top, left) + holes(bottom, left) + holes(top, right) + holes(bottom, right) == 0;
  }

  [[nodiscard]] Path trace(Index nth, Point from, Index way) {
    const Index side = way > 0 ? 1 : 0;
    Path path{from, nth, 0};
    while (path.anchor + way >= 0 && path.anchor + way < anchors()) {
      const Motion motion = anchors_[path.anchor].flows[side].at(path.end);
      path = {path.end + motion.move, path.anchor + way, path.doubt + motion.mismatch + kLeastMismatch};
      if (!clip_.contains(path.end)) break;
      if (isSeen(anchors_[path.anchor].holes, path.end)) return path;
      if (path.anchor % kJunctions != 0) continue;

      const Point nearest{std::floor(path.end.row + 0.5F), std::floor(path.end.col + 0.5F)};
      const Index pixel = clip_.pixelOf(nearest);
      std::vector<Path>& paths = anchors_[path.anchor].paths[side];
      paths.resize(clip_.shape.pixels());
      if (paths[pixel].anchor == Path::kUntraced) paths[pixel] = trace(path.anchor, nearest, way);
      const Path& rest = paths[pixel];
      if (rest.anchor == Path::kNowhere) break;
      path = {rest.end + (path.end - nearest), rest.anchor, path.doubt + rest.doubt};
      if (!clip_.contains(path.end)) break;
      if (isSeen(anchors_[path.anchor].holes, path.end)) return path;
    }
    return {from, Path::kNowhere, 0};
  }

  // Follows the flow both ways. Each path counts by the inverse of its doubt, so a frame of another scene, or one in
  // which something covers the pixel, counts for next to nothing.
  [[nodiscard]] Sighting lookUp(Index nth, Point from) {
    Pack sum{};
    float total = 0;
    float contrast = 0;
    float sureness = 0;
    for (const Index way : {-1, 1}) {
      contrast = std::max(contrast, anchors_[nth].flows[way > 0 ? 1 : 0].at(from).contrast);
      const Path path = trace(nth, from, way);
      if (path.anchor == Path::kNowhere) continue;
      sum += clip_.colourAt(path.end, anchors_[path.anchor].frame) / path.doubt;
      total += 1 / path.doubt;
      // Much of each step's mismatch is noise, which does not add up along the way.
      sureness += static_cast<float>(std::abs(path.anchor - nth)) / path.doubt;
    }
    const float ofStart = 1 / (following_.startDoubt * (contrast + kLeastMismatch));
    return {sum / (total + 1e-20F), total / (total + ofStart), 1 / (sureness + ofStart)};
  }

  const Clip& clip_;
  Following following_;
  std::vector<Anchor> anchors_;
  Pyramid lastPyramid_;
};

}  // namespace

Matrix<float> followMotion(Matrix<float>& estimate, const Observed<float>& holes, const Following& following,
                           const std::function<void(double)>& onProgress) {
  const Matrix<float> start = estimate;
  Matrix<float> doubt = holes.gaps * kUnknownDoubt;
  const Clip clip{estimate, doubt, holes};
  Follower follower(clip, following);
  for (Index round = 0; round < following.rounds; ++round) {
    for (Index n = 0; n < follower.anchors(); ++n) follower.findFlows(n, round == 0 ? 0 : following.holeTrust);
    for (Index n = 0; n < follower.anchors(); ++n) follower.fillHoles(n, start);
    onProgress(static_cast<double>(round + 1) / static_cast<double>(following.rounds + 1));
    if (dot(doubt.data(), holes.gaps.data(), doubt.size()) < following.content * squaredNorm(holes.gaps)) break;
  }
  for (Index n = 0; n < follower.anchors(); ++n) follower.fillLostFrames(n);
  simd::forEach<float>(doubt.size(),
                       [x = doubt.data(), gaps = holes.gaps.data()](auto at) { at(x, at(x) * at(gaps)); });
  return doubt;
}

}  // namespace dtnn
