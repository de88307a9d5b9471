#include "kernels/patch_levels.h"

namespace dtnn {
namespace {

using simd::load;
using simd::Shorts;
using simd::Words;
using Pack = simd::Pack<float>;

// The squares of 64 differences below this still fit 32 bits without a sign, and 32 products do with one.
constexpr std::uint32_t kLevels = 8192;

// The share of the levels, at each end, that is left for the estimate to move into.
constexpr float kHeadroom = 0.05F;

// Below this range a picture is flat. It keeps the square of the scale far from overflow.
constexpr float kLeastRange = 1e-4F;

inline Shorts blockAt(const std::uint32_t* pairs) { return (Shorts)load(pairs); }

inline Words squares(Shorts x) { return simd::pairProducts(x, x); }

}  // namespace

PatchLevels::PatchLevels(Shape shape, Index channels, Shape patch)
    : shape_(shape), pairs_(shape.size(), channels), middles_(channels) {
  Index block = 0;
  for (Index k = 0; k < patch.depth; ++k) {
    for (Index j = 0; j < patch.cols; j += 2) {
      for (Index i = 0; i < patch.rows; i += 4) offsets_[block++] = i + j * shape.rows + k * shape.pixels();
    }
  }
}

void PatchLevels::draw(const Matrix<float>& picture) {
  const Index count = shape_.size();
  float range = kLeastRange;
  for (Index c = 0; c < channels(); ++c) {
    const float* const x = picture.col(c).data();
    Pack low = load(x + count - 4);
    Pack high = low;
    for (Index i = 0; i + 4 < count; i += 4) {
      low = simd::least(low, load(x + i));
      high = simd::greatest(high, load(x + i));
    }
    const float lowest = std::min({low[0], low[1], low[2], low[3]});
    const float highest = std::max({high[0], high[1], high[2], high[3]});
    middles_(c) = (lowest + highest) / 2;
    range = std::max(range, highest - lowest);
  }
  scale_ = (1 - 2 * kHeadroom) * kLevels / range;
  round(picture, 0, count);
}

bool PatchLevels::redraw(const Matrix<float>& picture, Index first, Index count) {
  const Index before = first - shape_.rows;
  return round(picture, before, std::min(before + count, first)) && round(picture, first, first + count);
}

// Returns whether all levels are in range.
bool PatchLevels::round(const Matrix<float>& picture, Index first, Index end) {
  const Index rows = shape_.rows;
  const Index paired = shape_.size() - rows;  // no block begins in the last column
  const Index last = std::min(end, paired);
  const float scale = scale_;
  Words strays{};
  for (Index c = 0; c < channels(); ++c) {
    const float* const x = picture.col(c).data();
    std::uint32_t* const pairs = pairs_.col(c).data();
    // About the middle, so that a negative gets the mirrored levels.
    const auto levels = [=, middle = middles_(c)](Index i) {
      return simd::roundedLowHalves((load(x + i) - middle) * scale) - (simd::roundedLowHalves(Pack{}) - kLevels / 2);
    };
    for (Index next = std::max<Index>(first, 0); next < last; next += 4) {
      const Index i = std::min(next, paired - 4);
      const Words own = levels(i);
      const Words beside = levels(i + rows);
      strays |= own | beside;
      simd::store(pairs + i, own | beside << 16);
    }
  }
  return (strays[0] | strays[1] | strays[2] | strays[3]) < kLevels;
}

// Three patches at a time, which is a column of the narrowest window.
void PatchLevels::measure(std::int32_t* distances, Index reference, Index first, Index rows, Index cols) const {
  const std::uint32_t* const pairs = pairs_.data();
  for (Index j = 0; j < cols; ++j, first += shape_.rows) {
    Index i = 0;
    for (; i + 3 <= rows; i += 3, distances += 3) {
      Words sums[4] = {};
#pragma GCC unroll 2
      for (const Index offset : offsets_) {
        const Shorts own = blockAt(pairs + reference + offset);
        const std::uint32_t* const others = pairs + first + i + offset;
        for (int n = 0; n < 3; ++n) sums[n] += squares(blockAt(others + n) - own);
      }
      simd::store(distances, (simd::Ints)(simd::totals(sums) >> 1));
    }
    for (; i < rows; ++i) *distances++ = distance(reference, first + i);
  }
}

std::int32_t PatchLevels::distance(Index reference, Index position) const {
  const std::uint32_t* const pairs = pairs_.data();
  Words sum{};
  for (const Index offset : offsets_)
    sum += squares(blockAt(pairs + position + offset) - blockAt(pairs + reference + offset));
  sum += __builtin_shufflevector(sum, sum, 2, 3, 0, 1);
  return static_cast<std::int32_t>((sum[0] + sum[1]) >> 1U);
}

}  // namespace dtnn
