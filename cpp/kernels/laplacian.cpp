#include "kernels/laplacian.h"

#include "kernels/simd.h"

namespace dtnn {

Laplacian::Laplacian(Shape shape, Index channels, float downWeight, float acrossWeight, float deepWeight)
    : shape_(shape),
      down_(Vector<float>::Zero(shape.pixels() + 1)),
      across_(Vector<float>::Zero(shape.pixels() + shape.rows)),
      deep_(Vector<float>::Zero(shape.depth + 1)) {
  for (Index p = 0; p < shape.pixels(); ++p) {
    if (p % shape.rows != 0) down_(p) = downWeight;
    if (p >= shape.rows) across_(p) = acrossWeight;
  }
  for (Index k = 0; k < shape.depth; ++k) {
    if (k % (shape.depth / channels) != 0) deep_(k) = deepWeight;
  }
}

void Laplacian::apply(Matrix<float>& out, const Matrix<float>& in) const {
  const Index rows = shape_.rows;
  const Index pixels = shape_.pixels();
  for (Index k = 0; k < shape_.depth; ++k) {
    // Edges of weight zero read whatever is next in memory. Only the two ends of the tensor have nothing there.
    const auto run = [&](Index first, Index end, Index up, Index down, Index left, Index right) {
      const float* x = in.col(k).data() + first;
      const float* before = k > 0 ? x - pixels : x;
      const float* after = k + 1 < shape_.depth ? x + pixels : x;
      const float* downWeights = down_.data() + first;
      const float* acrossWeights = across_.data() + first;
      simd::forEach<float>(end - first, [=, y = out.col(k).data() + first, earlier = deep_(k),
                                         later = deep_(k + 1)](auto at) {
        const auto centre = at(x);
        at(y, at(downWeights) * (centre - at(x - up)) + at(downWeights + 1) * (centre - at(x + down)) +
                  at(acrossWeights) * (centre - at(x - left)) + at(acrossWeights + rows) * (centre - at(x + right)) +
                  earlier * (centre - at(before)) + later * (centre - at(after)));
      });
    };
    const Index first = k == 0 ? rows : 0;
    const Index end = std::max(first, k + 1 == shape_.depth ? pixels - rows : pixels);
    const auto edge = [&](Index p) {
      run(p, p + 1, p > 0 ? 1 : 0, p + 1 < pixels ? 1 : 0, p >= rows ? rows : 0, p + rows < pixels ? rows : 0);
    };
    for (Index p = 0; p < first; ++p) edge(p);
    if (first < end) run(first, end, 1, 1, rows, rows);
    for (Index p = end; p < pixels; ++p) edge(p);
  }
}

}  // namespace dtnn
