#include "texture/carry.h"

#include "surfaces/spline.h"
#include "texture/camera.h"
#include "texture/canvas.h"
#include "texture/synthesis.h"

namespace dtnn::texture {
namespace {

class Carrier {
 public:
  Carrier(Matrix<float>& clip, Shape shape, const Matrix<float>& states)
      : clip_(clip), shape_(shape), channels_(clip.cols() / shape.depth), states_(states), maps_(shape.depth) {
    Pyramid last;
    for (Index frame = 0; frame < shape.depth; ++frame) {
      Matrix<float> brightness = zeros<float>(shape.rows, shape.cols);
      Matrix<float> trust(shape.rows, shape.cols);
      for (Index p = 0; p < shape.pixels(); ++p) {
        for (Index c = 0; c < channels_; ++c) brightness(p) += plane(frame, c)[p] / static_cast<float>(channels_);
        trust(p) = static_cast<float>(is(kKnown, p, frame));
      }
      Pyramid pyramid = pyramidOf(std::move(brightness), trust);
      if (frame > 0) maps_[frame] = maps_[frame - 1].after(cameraMotion(pyramid, last, trust));
      inverses_.push_back(maps_[frame].inverse());
      last = std::move(pyramid);
    }
  }

  // Frames are to be taken in order.
  void draw(Index frame, bool isDrawn, bool followsMotion, Random& random) {
    Matrix<float> carried = zeros<float>(shape_.rows, shape_.cols);
    Matrix<float> misses = zeros<float>(shape_.pixels(), channels_);
    Matrix<float> states = reshaped(states_.col(frame), shape_.rows, shape_.cols);
    bool isKey = false;
    for (Index p = 0; p < shape_.pixels(); ++p) {
      if (!is(kHole, p, frame)) continue;
      Index key = keyFrameOf(p, frame, true);
      const Index showing = key < 0 ? frameThatShows(p, frame) : -1;
      const bool isHidden = key < 0 && showing < 0;
      if (isHidden) key = keyFrameOf(p, frame, false);
      const Index source = key >= 0 || followsMotion ? key : showing;
      if (source >= 0) {
        carry(p, frame, source, misses);
        carried(p) = 1;
      }
      const bool isNew = isHidden && key < 0;
      states(p) = isNew ? kHole : kKnown;
      if (isNew || key >= 0) drawn_(p, frame) = 1;
      isKey = isKey || isNew;
    }
    relight(frame, carried, misses);
    if (!isKey) return;
    keys_.push_back(frame);
    if (isDrawn) return;
    Matrix<float> picture(shape_.pixels(), channels_);
    for (Index c = 0; c < channels_; ++c) std::copy_n(plane(frame, c), shape_.pixels(), &picture(0, c));
    synthesise(picture, states, random);
    for (Index c = 0; c < channels_; ++c) std::copy_n(&picture(0, c), shape_.pixels(), plane(frame, c));
  }

 private:
  [[nodiscard]] float* plane(Index frame, Index channel) const { return &clip_(0, frame + channel * shape_.depth); }
  [[nodiscard]] bool is(State state, Index p, Index frame) const {
    return static_cast<Index>(states_(p, frame)) == state;
  }

  // Where a pixel of one frame is in another.
  [[nodiscard]] Point follow(Index p, Index from, Index to) const {
    const Index col = p / shape_.rows;
    return inverses_[to](maps_[from]({static_cast<float>(p - col * shape_.rows), static_cast<float>(col)}));
  }

  // The nearest one, or -1 outside the frame.
  [[nodiscard]] Index pixelAt(Point point) const {
    const Point at = point + Point{0.5F, 0.5F};
    const bool inside = at.row >= 0 && at.col >= 0 && at.row < static_cast<float>(shape_.rows) &&
                        at.col < static_cast<float>(shape_.cols);
    return inside ? static_cast<Index>(at.row) + shape_.rows * static_cast<Index>(at.col) : -1;
  }

  // The first key frame that has a pixel, or -1; with `asDrawn`, one in which it was made or carried. Each copy comes
  // from there, so that resampling blurs it only once.
  [[nodiscard]] Index keyFrameOf(Index p, Index frame, bool asDrawn) const {
    for (const Index key : keys_) {
      const Index there = pixelAt(follow(p, frame, key));
      if (there >= 0 && (asDrawn ? drawn_(there, key) > 0 : !is(kIgnored, there, key))) return key;
    }
    return -1;
  }

  // The nearest frame that observes a pixel, and all that interpolating it takes; or -1.
  [[nodiscard]] Index frameThatShows(Index p, Index frame) const {
    for (Index n = 1; n < 2 * shape_.depth; ++n) {
      const Index other = frame + (n % 2 == 0 ? n / 2 : -(n + 1) / 2);
      if (other < 0 || other >= shape_.depth) continue;
      const Point point = follow(p, frame, other);
      const auto isKnown = [&](float down, float across) {
        const Index there = pixelAt(point + Point{down, across});
        return there < 0 ? down != 0 : is(kKnown, there, other);
      };
      if (isKnown(0, 0) && isKnown(-1, -1) && isKnown(-1, 1) && isKnown(1, -1) && isKnown(1, 1)) return other;
    }
    return -1;
  }

  // Copies a pixel, and notes by how much its source misses those beside it that are observed.
  void carry(Index p, Index frame, Index source, Matrix<float>& misses) const {
    for (const Index q : {p, p - 1, p + 1, p - shape_.rows, p + shape_.rows}) {
      if (q != p && (q < 0 || q >= shape_.pixels() || !is(kKnown, q, frame))) continue;
      const CubicTaps taps(follow(q, frame, source), shape_.rows, shape_.cols);
      for (Index c = 0; c < channels_; ++c) {
        const float colour = simd::total(taps.read(plane(source, c)));
        if (q == p)
          plane(frame, c)[p] = colour;
        else
          misses(q, c) = plane(frame, c)[q] - colour;
      }
    }
  }

  // What is missed at the rim, as under a change of light, is continued smoothly over the holes.
  void relight(Index frame, const Matrix<float>& carried, Matrix<float>& misses) const {
    Matrix<float> unknown(shape_.rows, shape_.cols);
    for (Index p = 0; p < shape_.pixels(); ++p) unknown(p) = static_cast<float>(!is(kKnown, p, frame));
    for (Index c = 0; c < channels_; ++c) {
      fillPlane(reshaped(misses.col(c), shape_.rows, shape_.cols),
                reshaped(std::as_const(unknown), shape_.rows, shape_.cols), Bending::kMembrane, {8, 0.02}, 0);
      for (Index p = 0; p < shape_.pixels(); ++p) plane(frame, c)[p] += carried(p) * misses(p, c);
    }
  }

  Matrix<float>& clip_;
  Shape shape_;
  Index channels_;
  const Matrix<float>& states_;
  std::vector<Affine> maps_;  // from each frame to the first
  std::vector<Affine> inverses_;
  std::vector<Index> keys_;                                            // the frames in which something was made
  Matrix<float> drawn_ = zeros<float>(shape_.pixels(), shape_.depth);  // 1 where it was made or carried
};

}  // namespace

void drawClip(Matrix<float>& clip, Shape shape, const Matrix<float>& states, Carrying carrying, Random& random) {
  Carrier carrier(clip, shape, states);
  for (Index frame = 0; frame < shape.depth; ++frame)
    carrier.draw(frame, carrying.goesOn && frame == 0, carrying.followsMotion, random);
}

}  // namespace dtnn::texture
