// All paths of a frame take each step together, since one path's steps would each wait for the last. On the way, the
// last lane of a path holds the pixel that it began at.
#include "motion/paths.h"

#include "support/fail.h"

namespace dtnn {
namespace {

using Pack = simd::Pack<float>;

// Paths through a lasting hole are long, so those from every this many frames are kept, for others to join. Each join
// rounds a position, and more of them would cost accuracy.
constexpr Index kJunctions = 4;

// The frame of an anchor, as the paths meet it.
class Frame {
 public:
  Frame(const Anchor& anchor, Shape shape)
      : holes_(anchor.holes),
        rows_(shape.rows),
        last_(Point{static_cast<float>(shape.rows - 1), static_cast<float>(shape.cols - 1)}.twice()) {}

  [[nodiscard]] bool contains(Path path) const {
    const float row = path[kRow];
    const float col = path[kCol];
    return row > -0.5F && col > -0.5F && row < last_[kRow] + 0.5F && col < last_[kCol] + 0.5F;
  }

  // Whether the pixels around the end of a path that it contains are observed. An end close to one needs only that one.
  [[nodiscard]] bool shows(Path path) const {
    const Pack corners = __builtin_shufflevector(path, path, kRow, kCol, kRow, kCol) + Pack{-0.4F, -0.4F, 0.4F, 0.4F};
    const simd::Words index = simd::roundedLowHalves(clamped(corners, last_)) & 0x3FFFFF;
    const float* const left = holes_ + index[1] * rows_;
    const float* const right = holes_ + index[3] * rows_;
    return (left[index[0]] + left[index[2]]) + (right[index[0]] + right[index[2]]) == 0;
  }

  // The path goes on as the one from the nearest pixel does.
  [[nodiscard]] Path joined(Path path, const Matrix<float>& junction) const {
    const Pack shifted = clamped(path, last_) + simd::kRounder;
    const simd::Ints nearest = (simd::Ints)shifted & 0x3FFFFF;
    const Path rest = simd::load(junction.data() + 4 * (nearest[kRow] + nearest[kCol] * rows_));
    return rest + (path * Pack{1, 1, 1, 0} - (shifted - simd::kRounder) * Pack{1, 1, 0, 0});
  }

 private:
  const float* holes_;
  Index rows_;
  Pack last_;  // row and column, twice
};

inline Path withLastLane(Path path, Pack other) { return __builtin_shufflevector(path, other, 0, 1, 2, 7); }

// The whole number in the last lane.
inline Index lastLane(Path path) { return static_cast<Index>(path[3]); }

[[gnu::noinline]] void advance(std::vector<Path>& paths, const Flow& flow) {
  for (Path& path : paths) path = path + flow.fieldsAt(path) * Pack{1, 1, 1, 0} + Pack{0, 0, kLeastMismatch, 0};
}

}  // namespace

// Each junction's paths join those of the next, so they are traced from the far end.
Paths::Paths(const std::vector<Anchor>& anchors, Shape shape, Index side)
    : anchors_(anchors),
      shape_(shape),
      side_(side),
      junctions_((anchors.size() + kJunctions - 1) / kJunctions),
      waiting_(anchors.size()) {
  require(shape.pixels() < 1 << 24, "Paths: a frame has more pixels than a lane can number");
  const auto count = static_cast<Index>(junctions_.size());
  for (Index done = 0; done < count; ++done) {
    const Index n = side == 0 ? done : count - 1 - done;
    trace(n * kJunctions, junctions_[n]);
  }
}

const Matrix<float>& Paths::from(Index nth) {
  if (nth % kJunctions == 0) return junctions_[nth / kJunctions];
  trace(nth, latest_);
  return latest_;
}

void Paths::trace(Index nth, Matrix<float>& ends) {
  if (anchors_[nth].pixels.empty()) return;
  ends.resize(4, shape_.pixels());
  std::vector<Path> paths;
  paths.reserve(anchors_[nth].pixels.size());
  Index col = 0;
  for (const Index pixel : anchors_[nth].pixels) {
    while (pixel >= (col + 1) * shape_.rows) ++col;
    const simd::Ints start{static_cast<int>(pixel - col * shape_.rows), static_cast<int>(col), 0,
                           static_cast<int>(pixel)};
    paths.push_back(__builtin_convertvector(start, Path));
    simd::store(ends.data() + 4 * pixel, Path{0, 0, 0, -1});
  }
  for (const Index last = side_ * static_cast<Index>(anchors_.size() - 1); nth != last;) {
    advance(paths, anchors_[nth].flows[side_]);
    nth += 2 * side_ - 1;
    sortOut(nth, paths, ends);
    paths.insert(paths.end(), waiting_[nth].begin(), waiting_[nth].end());
    waiting_[nth].clear();
  }
}

// Of paths that have come to an anchor, leaves those that go on from it.
void Paths::sortOut(Index nth, std::vector<Path>& paths, Matrix<float>& ends) {
  const Frame frame(anchors_[nth], shape_);
  const Pack here = simd::splat(static_cast<float>(nth));
  Path* kept = paths.data();
  for (const Path path : paths) {
    if (!frame.contains(path)) continue;
    float* const end = ends.data() + 4 * lastLane(path);
    if (frame.shows(path)) {
      simd::store(end, withLastLane(path, here));
    } else if (nth % kJunctions != 0) {
      *kept++ = path;
    } else {
      const Path joined = frame.joined(path, junctions_[nth / kJunctions]);
      if (joined[kAnchor] < 0 || !frame.contains(joined)) continue;
      if (Frame(anchors_[lastLane(joined)], shape_).shows(joined))
        simd::store(end, joined);
      else
        waiting_[lastLane(joined)].push_back(withLastLane(joined, path));
    }
  }
  paths.erase(paths.begin() + (kept - paths.data()), paths.end());
}

}  // namespace dtnn
