#include "kernels/laplacian.h"

#include <algorithm>

#include "kernels/simd.h"

namespace dtnn {
namespace {

// Every direction costs four pointers, so more of them in one pass would only spill registers.
constexpr std::size_t kDirectionsPerPass = 3;

// Entries that are finished before the next are begun, so that later passes find them in the first-level cache.
constexpr Index kStretch = 2048;

struct Pass {
  const Edges* edges;
  Index first;
  Index count;
  float scale;
  float keep;
};

template <int Directions>
[[gnu::noinline]] void runPass(float* out, const float* x, const float* base, const Pass pass) {
  std::array<const float*, Directions> weights{};
  std::array<Index, Directions> offsets{};
  for (int d = 0; d < Directions; ++d) {
    weights[d] = pass.edges[d].weights.data() + pass.first;
    offsets[d] = pass.edges[d].offset;
  }
  simd::forEachNarrow<float>(pass.count, [=](auto at) {
    const auto centre = at(x);
    const auto flow = [&](int d) {
      return at(weights[d]) * (centre - at(x + offsets[d])) +
             at(weights[d] - offsets[d]) * (centre - at(x - offsets[d]));
    };
    auto sum = flow(0);
    for (int d = 1; d < Directions; ++d) sum += flow(d);
    at(out, pass.scale * sum + pass.keep * at(base));
  });
}

}  // namespace

Laplacian::Laplacian(Shape shape, Index channels)
    : shape_(shape),
      channels_(channels),
      margin_(1 + shape.rows + (shape.depth > channels ? shape.pixels() : 0)),
      input_(newArray()),
      inner_(newArray()) {}

void Laplacian::connect(Direction direction, float weight) {
  const std::array<Index, 3> lengths{shape_.rows, shape_.cols, shape_.depth / channels_};
  std::array<Index, 3> from{};
  std::array<Index, 3> to{};
  for (int axis = 0; axis < 3; ++axis) {
    from[axis] = direction[axis] < 0 ? 1 : 0;
    to[axis] = lengths[axis] - (direction[axis] > 0 ? 1 : 0);
    if (from[axis] >= to[axis]) return;
  }
  edges_.push_back({direction, direction[0] + direction[1] * shape_.rows + direction[2] * shape_.pixels(), newArray()});
  float* const weights = edges_.back().weights.data();
  for (Index j = from[1]; j < to[1]; ++j) std::fill_n(weights + from[0] + j * shape_.rows, to[0] - from[0], weight);
  for (Index k = 1; k < shape_.depth; ++k) {
    if (k % lengths[2] < to[2]) std::copy_n(weights, shape_.pixels(), weights + k * shape_.pixels());
  }
}

void Laplacian::weighByTime(const Spacing& spacing) {
  const int axis = spacing.axis;
  if (axis < 0 || axis > 2) return;
  const Index width = axis == 0 ? 1 : axis == 1 ? shape_.rows : shape_.pixels();
  const auto length = static_cast<Index>(spacing.times.size());
  for (Edges& edges : edges_) {
    for (Index run = 0; run * width < shape_.size() && edges.direction[axis] != 0; ++run) {
      const Index from = run % length;
      const Index to = from + edges.direction[axis];
      if (to < 0 || to >= length) continue;
      simd::forEachNarrow<float>(
          width, [weights = edges.weights.data() + run * width,
                  rate = 1 / std::abs(spacing.between(axis, from, to))](auto at) { at(weights, at(weights) * rate); });
    }
  }
}

void Laplacian::apply(float* out, const Padded& in, float scale, const float* base, float keep) const {
  if (edges_.empty()) simd::forEach<float>(shape_.size(), [=](auto at) { at(out, keep * at(base)); });
  for (Index first = 0; first < shape_.size(); first += kStretch) {
    const Index count = std::min(kStretch, shape_.size() - first);
    for (std::size_t done = 0; done < edges_.size(); done += kDirectionsPerPass) {
      const std::size_t left = edges_.size() - done;
      const auto run = left >= kDirectionsPerPass ? runPass<kDirectionsPerPass> : left == 2 ? runPass<2> : runPass<1>;
      run(out + first, in.data() + first, (done == 0 ? base : out) + first,
          {&edges_[done], first, count, scale, done == 0 ? keep : 1});
    }
  }
}

void Laplacian::applyPolynomial(float* out, const float* in, std::array<float, 3> c) {
  if (c[1] == 0 && c[2] == 0) return simd::forEach<float>(shape_.size(), [=](auto at) { at(out, c[0] * at(in)); });
  simd::forEach<float>(shape_.size(), [=, copy = input_.data()](auto at) { at(copy, at(in)); });
  if (c[2] == 0) return apply(out, input_, c[1], input_.data(), c[0]);
  apply(inner_.data(), input_, c[2], input_.data(), c[1]);
  apply(out, inner_, 1, input_.data(), c[0]);
}

}  // namespace dtnn
