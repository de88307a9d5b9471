#pragma once

#include "support/matrix.h"

namespace dtnn {

// A weighted graph Laplacian on a tensor's grid: (L x)(p) is the sum, over the neighbours q of p, of w(p, q) (x(p) -
// x(q)). No edge crosses a border, so L is symmetric and constants are in its null space.
class Laplacian {
 public:
  // One weight per axis. The depth axis holds `channels` runs, such as colours, which no edge joins.
  Laplacian(Shape shape, Index channels, float downWeight, float acrossWeight, float deepWeight);

  // out = L in. Both are pixels x depth, and distinct.
  void apply(Matrix<float>& out, const Matrix<float>& in) const;

 private:
  Shape shape_;
  // The weight of the edge that ends at each index, so the next edge is one step on; zero past a border.
  Vector<float> down_;    // between pixels p - 1 and p
  Vector<float> across_;  // between pixels p - rows and p
  Vector<float> deep_;    // between slices k - 1 and k
};

}  // namespace dtnn
