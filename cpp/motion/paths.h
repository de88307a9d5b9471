// Where the flow takes the pixels of a hole: to the first frame that shows them.
#pragma once

#include <vector>

#include "motion/flow.h"

namespace dtnn {

// A frame that is not lost, with its flow to the ones before and after it.
struct Anchor {
  Index frame;
  const float* holes;         // 1 where any channel is missing
  std::vector<Index> pixels;  // of the holes and their rims
  Wanted wanted;
  Flow flows[2];
};

// The squared error that one step along the flow adds at the least.
constexpr float kLeastMismatch = 2e-6F;

// A path's lanes hold its end, the mismatch that it gathered on the way, and its last anchor, or -1 if it leads
// nowhere.
using Path = simd::Pack<float>;
enum PathLane { kRow, kCol, kMismatch, kAnchor };

// The paths in one direction of time.
class Paths {
 public:
  // `side` is 0 to go back, and 1 to go on. The anchors have their flows.
  Paths(const std::vector<Anchor>& anchors, Shape shape, Index side);

  // A column for each pixel of an anchor, of which only its `pixels` are set. It is valid until the next call.
  const Matrix<float>& from(Index nth);

 private:
  void trace(Index nth, Matrix<float>& ends);
  void sortOut(Index nth, std::vector<Path>& paths, Matrix<float>& ends);

  const std::vector<Anchor>& anchors_;
  Shape shape_;
  Index side_;
  std::vector<Matrix<float>> junctions_;
  Matrix<float> latest_;
  std::vector<std::vector<Path>> waiting_;  // at each anchor, the paths that are to go on from it
};

}  // namespace dtnn
