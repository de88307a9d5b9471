#include "patches/materials.h"

#include <algorithm>
#include <vector>

#include "kernels/multiply.h"
#include "kernels/vector.h"
#include "linalg/cholesky.h"

namespace dtnn {
namespace {

[[gnu::noinline]] float squaredDistance(const float* a, const float* b, Index count) {
  return static_cast<float>(simd::sum<float>(count, [=](auto at) { return (at(a) - at(b)) * (at(a) - at(b)); }));
}

// One round. Tubes are columns here, so a patch is `side` runs of entries, one for each of its columns of pixels.
class Round {
 public:
  Round(const Matrix<float>& tubes, const Matrix<float>& gaps, Shape shape, const Materials& materials)
      : tubes_(tubes),
        gaps_(gaps),
        shape_(shape),
        materials_(materials),
        run_(materials.side * shape.depth),
        sums_(zeros<float>(tubes.rows(), tubes.cols())),
        weights_(zeros<float>(tubes.cols())),
        covered_(tubes.cols()) {}

  void addGroupAround(Index reference) {
    if (covered_[reference] >= materials_.cover) return;
    const std::vector<Index> group = closestTo(reference);
    const auto size = static_cast<Index>(group.size());
    Matrix<float> patches(run_ * materials_.side, size);
    for (Index k = 0; k < size; ++k) {
      for (Index j = 0; j < materials_.side; ++j) std::copy_n(runOf(tubes_, group[k], j), run_, &patches(j * run_, k));
    }
    Vector<float> mean = zeros<float>(patches.rows());
    for (Index k = 0; k < size; ++k) addScaled(mean.data(), 1 / static_cast<float>(size), &patches(0, k), mean.size());
    for (Index k = 0; k < size; ++k) addScaled(&patches(0, k), -1.0F, mean.data(), mean.size());
    const Matrix<float> scatter = gram(patches.transpose());
    const float ridge = materials_.share * scatter.diagonal().mean() + materials_.noise * static_cast<float>(size);
    for (Index k = 0; k < std::min(materials_.mended, size); ++k)
      add(group[k], mean + expectedOffset(group[k], patches.col(k), scatter, ridge, size));
  }

  // The mean of each pixel's estimates.
  void finish(Matrix<float>& tubes) const {
    for (Index p = 0; p < tubes.cols(); ++p) {
      if (weights_(p) > 0) tubes.col(p) += gaps_.col(p).cwiseProduct(sums_.col(p) / weights_(p) - tubes.col(p));
    }
  }

 private:
  [[nodiscard]] const float* runOf(const Matrix<float>& tubes, Index pixel, Index j) const {
    return tubes.col(pixel + j * shape_.rows).data();
  }

  // The first pixels of the patches, from the closest on.
  [[nodiscard]] std::vector<Index> closestTo(Index reference) const {
    const auto window = [&](Index centre, Index length) {
      const Index count = std::min(2 * materials_.radius, length - materials_.side) + 1;
      const Index first = std::clamp<Index>(centre - materials_.radius, 0, length - materials_.side + 1 - count);
      return std::pair{first, first + count};
    };
    const auto [top, bottom] = window(reference % shape_.rows, shape_.rows);
    const auto [left, right] = window(reference / shape_.rows, shape_.cols);
    std::vector<std::pair<float, Index>> found;
    for (Index col = left; col < right; ++col) {
      for (Index pixel = top + col * shape_.rows; pixel < bottom + col * shape_.rows; ++pixel) {
        float distance = pixel == reference ? -1 : 0;
        for (Index j = 0; j < materials_.side; ++j)
          distance += squaredDistance(runOf(tubes_, pixel, j), runOf(tubes_, reference, j), run_);
        found.emplace_back(distance, pixel);
      }
    }
    std::vector<Index> group(std::min(static_cast<std::size_t>(materials_.size), found.size()));
    std::partial_sort(found.begin(), found.begin() + static_cast<Index>(group.size()), found.end());
    for (std::size_t k = 0; k < group.size(); ++k) group[k] = found[k].second;
    return group;
  }

  // The conditional mean of a patch, less the group's mean. Its own `offset` from that is taken out of the group, or
  // the estimate so far would confirm itself.
  [[nodiscard]] Vector<float> expectedOffset(Index pixel, const Vector<float>& offset, const Matrix<float>& scatter,
                                             float ridge, Index size) const {
    std::vector<Index> known;
    for (Index j = 0; j < materials_.side; ++j) {
      const float* const gaps = runOf(gaps_, pixel, j);
      for (Index i = 0; i < run_; ++i) {
        if (gaps[i] == 0) known.push_back(i + j * run_);
      }
    }
    const auto count = static_cast<Index>(known.size());
    const float own = static_cast<float>(size) / static_cast<float>(size - 1);
    Matrix<float> block(count, count);
    Matrix<float> factors(1, count);
    for (Index b = 0; b < count; ++b) {
      factors(b) = own * offset(known[b]);
      for (Index a = b; a < count; ++a) block(a, b) = scatter(known[a], known[b]) - offset(known[a]) * factors(b);
    }
    Vector<float> expected = (1 - own) * offset;
    if (count == 0) return expected;
    factorCholesky(block, ridge);
    solveCholeskyRight(factors, block);
    float ofItself = 0;
    for (Index b = 0; b < count; ++b) {
      addScaled(expected.data(), factors(b), scatter.col(known[b]).data(), expected.size());
      ofItself += factors(b) * own * offset(known[b]);
    }
    return expected - ofItself * offset;
  }

  void add(Index pixel, const Vector<float>& patch) {
    ++covered_[pixel];
    for (Index j = 0; j < materials_.side; ++j) {
      addScaled(sums_.col(pixel + j * shape_.rows).data(), 1.0F, patch.data() + j * run_, run_);
      weights_.segment(pixel + j * shape_.rows, materials_.side).array() += 1;
    }
  }

  const Matrix<float>& tubes_;
  const Matrix<float>& gaps_;
  Shape shape_;
  Materials materials_;
  Index run_;
  Matrix<float> sums_;
  Vector<float> weights_;
  std::vector<Index> covered_;  // for each patch, by its first pixel
};

}  // namespace

void fillByMaterial(Matrix<float>& estimate, const Observed<float>& observed, const Materials& materials,
                    Random& random, const std::function<void(double)>& onRound) {
  const Shape shape = observed.shape;
  if (std::min(shape.rows, shape.cols) <= materials.side) return;
  std::vector<Index> references;
  for (Index col = 0; col + materials.side <= shape.cols; ++col) {
    for (Index row = 0; row + materials.side <= shape.rows; ++row) {
      const Index pixel = row + col * shape.rows;
      if (observed.gaps.row(pixel).any()) references.push_back(pixel);
    }
  }
  Matrix<float> tubes = estimate.transpose();
  const Matrix<float> gaps = observed.gaps.transpose();
  for (Index n = 0; n < materials.rounds; ++n) {
    Round round(tubes, gaps, shape, materials);
    random.shuffle(references);
    for (const Index reference : references) round.addGroupAround(reference);
    round.finish(tubes);
    onRound(static_cast<double>(n + 1) / static_cast<double>(materials.rounds));
  }
  estimate = tubes.transpose();
}

}  // namespace dtnn
