// A picture with holes, at one resolution, in the form that patches are compared in.
#pragma once

#include <vector>

#include "kernels/simd.h"

namespace dtnn::texture {

using Pack = simd::Pack<float>;

// Patches are 7 x 7 pixels.
constexpr Index kRadius = 3;

// What a pixel is. An ignored one, such as a transparent one, is neither copied nor continued nor filled.
enum State : Index { kKnown, kHole, kIgnored };

// Four numbers for each pixel.
class Packs {
 public:
  explicit Packs(Index count) : values_(zeros<float>(4, count)) {}

  Pack operator[](Index p) const { return simd::load(values_.data() + 4 * p); }
  void set(Index p, Pack value) { simd::store(values_.data() + 4 * p, value); }

 private:
  Matrix<float> values_;
};

// Pixels are numbered down the columns. A frame of ignored ones lies around them, so that every patch has all of its
// own.
struct Canvas {
  Index rows;  // without the frame
  Index cols;
  Index step = rows + 2 * kRadius;  // from one column to the next
  Index size = step * (cols + 2 * kRadius);

  std::vector<Index> states = std::vector<Index>(size, kIgnored);
  Packs colours{size};
  // The size of the finest detail around a pixel: down, across and along both diagonals. It survives halving and
  // averaging, which colours alone do not: without it, smooth patches would match best.
  Packs textures{size};

  // These three are set by `survey`.
  std::vector<Index> holes{};
  std::vector<Index> depths{};   // of each pixel: the steps to the nearest known one
  std::vector<Index> sources{};  // the centres of the patches that are wholly known
  Index depth = 0;               // that of the deepest pixel of a hole

  [[nodiscard]] Index at(Index row, Index col) const { return row + kRadius + step * (col + kRadius); }
  [[nodiscard]] Index rowOf(Index p) const { return p % step - kRadius; }
  [[nodiscard]] Index colOf(Index p) const { return p / step - kRadius; }

  void survey();
};

// `picture` is pixels x channels, of which there are up to four; `states` is rows x cols.
Canvas canvasOf(const Matrix<float>& picture, const Matrix<float>& states);

// At half the resolution. Holes hardly grow, and thin ones close.
Canvas halved(const Canvas& fine);

// Sweeps of over-relaxation towards (L + stiffness) field = pulls in the holes, where L is the Laplacian of the pixels
// that are not ignored. `field` is 0 at those that are. No pulls are 0.
void relax(const Canvas& canvas, Packs& field, const Packs* pulls, float stiffness, Index sweeps);

// Fills the holes with the smoothest surface that meets their rims.
void fillSmoothly(Canvas& canvas);

// The steps from each pixel to the nearest whose state is or is not `state`, where a diagonal step counts as one.
std::vector<Index> stepsTo(const Canvas& canvas, State state, bool is);

}  // namespace dtnn::texture
