#pragma once

#include <array>
#include <vector>

#include "support/spacing.h"

namespace dtnn {

// A step to a neighbour: -1, 0 or 1 along each axis. The last entry that is not 0 is 1.
using Direction = std::array<int, 3>;

// An array with zeros on both sides, so that a stencil can read its neighbours without looking for the ends.
class Padded {
 public:
  Padded(Index count, Index margin) : storage_(zeros<float>(count + 2 * margin)), margin_(margin) {}

  [[nodiscard]] float* data() { return storage_.data() + margin_; }
  [[nodiscard]] const float* data() const { return storage_.data() + margin_; }

 private:
  Vector<float> storage_;
  Index margin_;
};

// The edges of a grid in one direction: weights[p] joins the entries p and p + offset, and is 0 across a border.
struct Edges {
  Direction direction;
  Index offset;
  Padded weights;
};

// A weighted graph Laplacian on a grid: (L x)(p) is the sum of w(p, q) (x(p) - x(q)) over the neighbours q of p.
// It is symmetric, positive semidefinite, and 0 on constants.
class Laplacian {
 public:
  // No edges yet. The depth axis holds `channels` runs, such as colours, which no edge will join.
  Laplacian(Shape shape, Index channels);

  // Adds edges of one weight, unless the grid is too thin to have any in that direction.
  void connect(Direction direction, float weight);

  // Divides the weight of each edge across uneven time by its duration, so that L is 0 on a steady change.
  void weighByTime(const Spacing& spacing);

  [[nodiscard]] std::vector<Edges>& edges() { return edges_; }
  [[nodiscard]] const std::vector<Edges>& edges() const { return edges_; }
  [[nodiscard]] Padded newArray() const { return {shape_.size(), margin_}; }

  // out = scale L in + keep base. `out` may be `base`, but not `in`.
  void apply(float* out, const Padded& in, float scale, const float* base, float keep) const;

  // out = (c[0] + c[1] L + c[2] L^2) in. `out` may be `in`.
  void applyPolynomial(float* out, const float* in, std::array<float, 3> c);

 private:
  Shape shape_;
  Index channels_;
  Index margin_;  // the longest offset
  std::vector<Edges> edges_;
  Padded input_;  // scratch of applyPolynomial
  Padded inner_;
};

}  // namespace dtnn
