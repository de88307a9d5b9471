#include "estimators/steered.h"

#include <algorithm>
#include <limits>

#include "estimators/smooth.h"
#include "kernels/simd.h"

namespace dtnn {
namespace {

// The axes first, then the diagonals of the faces. Those of the cube cost half as much again and add nothing.
constexpr std::array<Direction, 9> kDirections{
    {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, 1, 0}, {-1, 1, 0}, {1, 0, 1}, {-1, 0, 1}, {0, 1, 1}, {0, -1, 1}}};

constexpr int kBlurPasses = 3;

// Changes below this share of the mean change in the calmest direction are noise, and steer nothing.
constexpr double kCalmShare = 0.3;

// The mean squared step from each entry to its one or two neighbours in a direction.
void measureChange(float* change, const float* x, const Edges& edges, Index count) {
  simd::forEach<float>(count, [=, weights = edges.weights.data(), offset = edges.offset](auto at) {
    using Value = decltype(at(x));
    // Any weight but 0 counts in full. An entry with neither neighbour gets a change of 1, the whole range.
    const Value ahead = simd::least(at(weights) * 1e30F, Value{} + 1);
    const Value behind = simd::least(at(weights - offset) * 1e30F, Value{} + 1);
    const Value forward = at(x + offset) - at(x);
    const Value backward = at(x - offset) - at(x);
    const Value neither = (1 - ahead) * (1 - behind);
    at(change, (ahead * forward * forward + behind * backward * backward + neither) / (ahead + behind + neither));
  });
}

class Steering {
 public:
  explicit Steering(const Observed<float>& observed)
      : count_(observed.shape.size()),
        graph_(observed.shape, observed.channels),
        blur_(observed.shape, observed.channels),
        scratch_(graph_.newArray()) {
    for (const Direction direction : kDirections) graph_.connect(direction, 1);
    for (int axis = 0; axis < 3; ++axis) blur_.connect(kDirections[axis], 1);
    for (std::size_t d = 0; d < graph_.edges().size(); ++d) changes_.push_back(graph_.newArray());
  }

  Laplacian& graphFor(const Matrix<float>& estimate) {
    weighEdges(measureChanges(estimate));
    return graph_;
  }

 private:
  // Returns the change below which directions count as equally calm.
  float measureChanges(const Matrix<float>& estimate) {
    std::copy_n(estimate.data(), count_, scratch_.data());
    for (std::size_t d = 0; d < changes_.size(); ++d)
      measureChange(changes_[d].data(), scratch_.data(), graph_.edges()[d], count_);

    double calmest = std::numeric_limits<double>::max();
    const float rate = -1 / static_cast<float>(2 * blur_.edges().size() + 1);  // each step averages with the neighbours
    for (Padded& change : changes_) {
      for (int pass = 0; pass < kBlurPasses; ++pass) {
        blur_.apply(scratch_.data(), change, rate, change.data(), 1);
        std::swap(scratch_, change);
      }
      calmest = std::min(calmest, simd::sum<float>(count_, [c = change.data()](auto at) { return at(c); }));
    }
    return static_cast<float>(kCalmShare * calmest / static_cast<double>(count_)) + 1e-12F;
  }

  // At each entry a direction's share goes as 1 / change^2. An edge gets the mean of the shares at its two ends.
  void weighEdges(float floor) {
    float* const total = scratch_.data();
    std::fill_n(total, count_, 0.0F);
    for (Padded& change : changes_) {
      simd::forEach<float>(count_, [=, share = change.data()](auto at) {
        const auto calm = floor / (at(share) + floor);
        at(share, calm * calm);
        at(total, at(total) + calm * calm);
      });
    }
    simd::forEach<float>(count_, [=](auto at) { at(total, 0.5F / (at(total) + 1e-30F)); });
    for (std::size_t d = 0; d < changes_.size(); ++d) {
      Edges& edges = graph_.edges()[d];
      simd::forEach<float>(
          count_, [=, share = changes_[d].data(), weights = edges.weights.data(), offset = edges.offset](auto at) {
            // The least weight keeps an edge alive for the next round; a weight of 0, at a border, stays 0.
            const auto weight = at(share) * at(total) + at(share + offset) * at(total + offset) + 1e-5F;
            at(weights, simd::least(at(weights) * 1e30F, weight));
          });
    }
  }

  Index count_;
  Laplacian graph_;
  Laplacian blur_;
  Padded scratch_;
  std::vector<Padded> changes_;  // for each direction of the graph; weighEdges turns them into shares
};

}  // namespace

void steer(Matrix<float>& estimate, const Observed<float>& observed, Index rounds, Stopping stopping) {
  Steering steering(observed);
  for (Index round = 0; round < rounds; ++round) {
    Laplacian& graph = steering.graphFor(estimate);
    graph.weighByTime(observed.spacing);
    minimizeCurvature(estimate, observed.gaps, graph, stopping);
  }
}

}  // namespace dtnn
