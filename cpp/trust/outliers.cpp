#include "trust/outliers.h"

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "kernels/exponential_blur.h"

namespace dtnn {
namespace {

// Fewer neighbours than this cannot outvote a reading.
constexpr Index kLeastNeighbours = 6;

// A strict screen wants a reading to lie beyond its neighbours by this many times their range.
constexpr float kRanges = 3;

// The distance of an observation from the mean of those that touch it in the plane; 0 in a gap.
class Distances {
 public:
  explicit Distances(const Observed<float>& observed)
      : values_(observed.values.data()),
        gaps_(observed.gaps.data()),
        count_(observed.values.size()),
        rows_(observed.shape.cols > 1 ? observed.shape.rows : 3) {}

  float operator()(Index position) const {
    return of([=](const float* array, Index offset) {
      const Index other = position + offset;
      return other >= 0 && other < count_ ? array[other] : array == gaps_ ? 1.0F : 0.0F;
    });
  }

  // Adds the positions from `first` on whose distance exceeds `floor`, for a stretch, and returns its end.
  [[gnu::noinline]] Index findBeyond(std::vector<Index>& found, float floor, Index first) const {
    constexpr Index kStretch = 4096;
    const Index end = std::min(first + kStretch, count_ - rows_ - 1);
    if (first <= rows_ || first + 4 > end) {
      if ((*this)(first) > floor) found.push_back(first);
      return first + 1;
    }
    for (const Distances self = *this; first + 4 <= end; first += 4) {
      const auto beyond =
          self.of([=](const float* array, Index offset) { return simd::load(array + first + offset); }) > floor;
      const auto halves = (simd::Pack<std::int64_t>)beyond;
      if ((halves[0] | halves[1]) == 0) continue;
      for (Index lane = 0; lane < 4; ++lane) {
        if (beyond[lane] != 0) found.push_back(first + lane);
      }
    }
    return first;
  }

 private:
  // read(array, offset) gives an entry or a pack.
  template <typename Read>
  [[nodiscard, gnu::flatten]] auto of(Read read) const -> decltype(read(nullptr, 0)) {
    const auto around = [&](const float* x) {
      return read(x, -1) + read(x, 1) + read(x, -rows_) + read(x, rows_) + read(x, -rows_ - 1) + read(x, rows_ + 1) +
             read(x, 1 - rows_) + read(x, rows_ - 1);
    };
    const auto known = 8 - around(gaps_);
    const auto distance = simd::magnitude(read(values_, 0) - around(values_) / (known + 1e-6F));
    // One that none touches is left to the closer look.
    return (1 - read(gaps_, 0)) * (known > 0 ? distance : known + 1);
  }

  const float* values_;
  const float* gaps_;
  Index count_;
  Index rows_;
};

class Neighbours {
 public:
  explicit Neighbours(const Observed<float>& observed)
      : observed_(observed), distances_(observed), shape_(observed.channelShape()) {}

  // The observations within `radius` in the plane and `slices` along the depth, in rising order. With `apart`, those of
  // the same pixel are left out.
  const std::vector<float>& around(Index position, Index radius, Index slices, bool apart = false) {
    const Index row = position % shape_.rows;
    const Index col = position / shape_.rows % shape_.cols;
    const Index slice = position / shape_.pixels() % shape_.depth;
    const Index down = shape_.cols > 1 ? radius : 3 * radius;
    values_.clear();
    for (Index k = -std::min(slices, slice); k <= std::min(slices, shape_.depth - 1 - slice); ++k) {
      for (Index j = -std::min(radius, col); j <= std::min(radius, shape_.cols - 1 - col); ++j) {
        for (Index i = -std::min(down, row); i <= std::min(down, shape_.rows - 1 - row); ++i) {
          const Index other = position + i + shape_.rows * (j + shape_.cols * k);
          const bool isOwn = i == 0 && j == 0 && (apart || k == 0);
          if (!isOwn && observed_.gaps(other) == 0) values_.push_back(observed_.values(other));
        }
      }
    }
    std::sort(values_.begin(), values_.end());
    return values_;
  }

  // Whether enough observations nearby in the plane are within `reach` of this one. It settles most entries quickly.
  [[nodiscard]] bool vouchFor(Index position, float reach) const {
    constexpr Index kRadius = 2;
    Index close = -1;  // itself
    Index known = -1;
    for (Index j = -kRadius; j <= kRadius; ++j) {
      const Index middle = position + j * shape_.rows;
      if (middle < kRadius || middle + kRadius >= observed_.values.size()) continue;
      for (Index other = middle - kRadius; other <= middle + kRadius; ++other) {
        const auto seen = static_cast<Index>(observed_.gaps(other) == 0);
        known += seen;
        close += seen & static_cast<Index>(std::abs(observed_.values(other) - observed_.values(position)) < reach);
      }
    }
    return close > known / 10;
  }

  // Whether the same pixel has a like value, or stands out likewise, in the nearest slice before or after that has it.
  // Where none nearby has it, the answer is `ifUnseen`.
  [[nodiscard]] bool lasts(Index position, bool ifUnseen) const {
    constexpr Index kSlices = 4;
    const Index slice = position / shape_.pixels() % shape_.depth;
    const float margin = distances_(position) / 2;
    bool isSeen = false;
    for (const Index way : {-1, 1}) {
      for (Index k = way; std::abs(k) <= kSlices && slice + k >= 0 && slice + k < shape_.depth; k += way) {
        const Index other = position + k * shape_.pixels();
        if (observed_.gaps(other) > 0) continue;
        if (distances_(other) > margin || std::abs(observed_.values(other) - observed_.values(position)) < margin)
          return true;
        isSeen = true;
        break;
      }
    }
    return !isSeen && ifUnseen;
  }

 private:
  const Observed<float>& observed_;
  Distances distances_;
  Shape shape_;
  std::vector<float> values_;
};

bool standsOut(float value, const std::vector<float>& sorted, const Screen& screen, bool lasts = false) {
  const auto count = static_cast<Index>(sorted.size());
  if (count < kLeastNeighbours) return false;
  if (!screen.strict) {
    const float middle = sorted[count - 1 - count / 4] - sorted[count / 4];
    return std::abs(value - sorted[count / 2]) > screen.floor + 2 * middle;
  }
  // One neighbour in ten may be bad itself. But what lasts, and has a like beside it, is a thin line of the scene.
  const Index doubted = lasts ? 0 : count / 10;
  const float low = sorted[doubted];
  const float high = sorted[count - 1 - doubted];
  return std::max(value - high, low - value) > screen.floor + kRanges * (high - low);
}

[[gnu::noinline]] bool isBad(Index position, float value, Neighbours& neighbours, const Screen& screen) {
  if (!screen.strict && screen.deep) return standsOut(value, neighbours.around(position, 1, 2), screen);
  if (screen.strict && neighbours.vouchFor(position, screen.floor)) return false;
  // The plane comes first, since a pixel that is hot in every slice stands out only there.
  const std::vector<float>& inPlane = neighbours.around(position, 2, 0);
  const bool isEnough = static_cast<Index>(inPlane.size()) >= kLeastNeighbours;
  if (!standsOut(value, isEnough ? inPlane : neighbours.around(position, 3, screen.deep ? 1 : 0), screen)) return false;
  return !screen.strict || !neighbours.lasts(position, screen.deep) ||
         standsOut(value, neighbours.around(position, 3, 2, true), screen, true);
}

}  // namespace

std::vector<Index> findStandingOut(const Observed<float>& observed, const Screen& screen) {
  const Distances distances(observed);
  Neighbours neighbours(observed);
  std::vector<Index> suspects;
  std::vector<Index> found;
  for (Index first = 0; first < observed.values.size(); suspects.clear()) {
    first = distances.findBeyond(suspects, screen.floor, first);
    for (const Index position : suspects) {
      if (isBad(position, observed.values(position), neighbours, screen)) found.push_back(position);
    }
  }
  return found;
}

std::vector<Index> findUnlikely(const Observed<float>& observed, const Matrix<float>& guesses, float share) {
  // The misses of good readings follow Student's t with 5 degrees of freedom, whose scale is about their mean size.
  constexpr float kPeak = 0.38F;
  constexpr int kRounds = 4;
  constexpr float kOverallWeight = 0.02F;
  const Shape shape = observed.channelShape();
  const Vector<float> misses = (observed.values - guesses).cwiseAbs().reshaped();
  const Vector<float> known = 1 - observed.gaps.reshaped().array();
  const float odds = share / (1 - share);

  // Each round finds the local scale from the readings that the last one believed.
  const float first = 2 * misses.dot(known) / (known.sum() + 1);
  Vector<float> good = (misses.array() < first + 1e-6F).cast<float>() * known.array();
  for (int round = 0; round < kRounds; ++round) {
    const float overall = misses.dot(good) / (good.sum() + 1) + 1e-6F;
    Vector<float> sums = misses.array() * good.array() + kOverallWeight * overall;
    Vector<float> counts = good.array() + kOverallWeight;
    for (Index at = 0; at < good.size(); at += shape.size()) {
      blurExponentially(sums.data() + at, shape, {1.5F, 1.5F, 1});
      blurExponentially(counts.data() + at, shape, {1.5F, 1.5F, 1});
    }
    simd::forEachNarrow<float>(good.size(), [=, belief = good.data(), miss = misses.data(), sum = sums.data(),
                                             count = counts.data(), k = known.data()](auto at) {
      const auto scale = at(sum) / at(count);
      const auto tail = 1 + at(miss) * at(miss) / (5 * scale * scale);
      const auto density = kPeak / (scale * tail * tail * tail);
      at(belief, at(k) * density / (density + odds));
    });
  }
  std::vector<Index> found;
  for (Index position = 0; position < good.size(); ++position) {
    if (known(position) > 0 && good(position) < 0.5F) found.push_back(position);
  }
  return found;
}

}  // namespace dtnn
