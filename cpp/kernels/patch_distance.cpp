#include "kernels/patch_distance.h"

#include "kernels/simd.h"

namespace dtnn {
namespace {

using Shorts = simd::Pack<std::int16_t>;
using Ints = simd::Pack<std::int32_t>;

// The squares of 64 differences this large still fit 32 bits.
constexpr float kLevels = 4095;

// The squares, summed in pairs.
inline Ints squares(Shorts x) {
#ifdef __wasm_simd128__
  return __builtin_wasm_dot_s_i32x4_i16x8(x, x);
#else
  const auto pair = [x](int i) { return x[i] * x[i] + x[i + 1] * x[i + 1]; };
  return Ints{pair(0), pair(2), pair(4), pair(6)};
#endif
}

}  // namespace

MatchingGuide::MatchingGuide(Shape shape, Shape patch) : shape_(shape), pairs_(2 * shape.size()) {
  int block = 0;
  for (Index k = 0; k < patch.depth; ++k) {
    for (Index j = 0; j < patch.cols; j += 2) {
      for (Index i = 0; i < patch.rows; i += 4) offsets_[block++] = 2 * (i + j * shape.rows + k * shape.pixels());
    }
  }
}

void MatchingGuide::draw(const float* picture) {
  const Index count = shape_.size();
  simd::Pack<float> low = simd::splat(picture[count - 1]);
  simd::Pack<float> high = low;
  for (Index i = 0; i < count; i += 4) {
    const auto pack = simd::load(picture + std::min(i, count - 4));
    low = simd::least(low, pack);
    high = simd::greatest(high, pack);
  }
  const float lowest = std::min({low[0], low[1], low[2], low[3]});
  const float scale = kLevels / (std::max({high[0], high[1], high[2], high[3]}) - lowest + 1e-20F);
  // Adding 2^23 leaves the rounded level in the low bits of the float.
  const auto levels = [=](Index i) { return (Ints)((simd::load(picture + i) - lowest) * scale + 0x1p23F) & 0xFFF; };
  const Index paired = count - shape_.rows;  // no block begins in the last column
  for (Index next = 0; next < paired; next += 4) {
    const Index i = std::min(next, paired - 4);
    simd::store(pairs_.data() + 2 * i, (Shorts)(levels(i) | levels(i + shape_.rows) << 16));
  }
}

void MatchingGuide::aimAt(Index position) { reference_ = position; }

void MatchingGuide::measure(std::int32_t* distances, Index first, Index rows, Index cols) const {
  const std::array<Index, kBlocks> offsets = offsets_;
  Shorts own[kBlocks];
  for (int b = 0; b < kBlocks; ++b) own[b] = simd::load(pairs_.data() + 2 * reference_ + offsets[b]);
  for (Index j = 0; j < cols; ++j) {
    const std::int16_t* at = pairs_.data() + 2 * (first + j * shape_.rows);
    for (const std::int16_t* const end = at + 2 * rows; at != end; at += 2) {
      Ints sum{};
      for (int b = 0; b < kBlocks; ++b) sum += squares(simd::load(at + offsets[b]) - own[b]);
      sum += __builtin_shufflevector(sum, sum, 2, 3, 0, 1);
      *distances++ = sum[0] + sum[1];
    }
  }
}

}  // namespace dtnn
