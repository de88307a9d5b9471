#include "kernels/patch_group.h"

#include "kernels/simd.h"
#include "support/fail.h"

namespace dtnn {
namespace {

using simd::load;
using simd::splat;
using simd::store;
using Pack = simd::Pack<float>;

[[gnu::noinline]] void centre(float* patches, Index entries, Index size) {
  const Pack scale = splat(1 / static_cast<float>(size));
  for (Index i = 0; i < entries; i += 16) {
    Pack mean[4] = {};
    for (const float *at = patches + i, *end = at + size * entries; at != end; at += entries) {
      for (Index p = 0; p < 4; ++p) mean[p] += load(at + 4 * p);
    }
    for (Pack& pack : mean) pack *= scale;
    for (float *at = patches + i, *end = at + size * entries; at != end; at += entries) {
      for (Index p = 0; p < 4; ++p) store(at + 4 * p, load(at + 4 * p) - mean[p]);
    }
  }
}

// The four totals of four packs.
inline Pack totals(Pack (&packs)[4]) {
  simd::transpose(packs);
  return (packs[0] + packs[1]) + (packs[2] + packs[3]);
}

// The blocks of G^T G on and below the diagonal, four rows by two columns of inner products at a time.
[[gnu::noinline]] void lowerGram(float* gram, const float* patches, Index entries, Index size) {
  for (Index j = 0; j < size; j += 2) {
    for (Index i = j & ~3; i < size; i += 4) {
      Pack sums[2][4] = {};
      const float* left = patches + i * entries;
      for (const float *right = patches + j * entries, *end = right + entries; right != end; right += 4, left += 4) {
        const Pack first = load(right);
        const Pack second = load(right + entries);
        for (int r = 0; r < 4; ++r) {
          const Pack row = load(left + r * entries);
          sums[0][r] += row * first;
          sums[1][r] += row * second;
        }
      }
      store(gram + i + j * size, totals(sums[0]));
      store(gram + i + (j + 1) * size, totals(sums[1]));
    }
  }
}

inline void loadBlock(Pack (&block)[4], const float* from, Index step) {
  for (int c = 0; c < 4; ++c) block[c] = load(from + c * step);
}

inline void storeBlock(float* to, Index step, const Pack (&block)[4]) {
  for (int c = 0; c < 4; ++c) store(to + c * step, block[c]);
}

inline Pack times(const Pack (&block)[4], const float* x, Index step) {
  return (block[0] * splat(x[0]) + block[1] * splat(x[step])) +
         (block[2] * splat(x[2 * step]) + block[3] * splat(x[3 * step]));
}

// Replaces a positive definite 4 x 4 block by minus its inverse.
inline void sweepBlock(Pack (&block)[4]) {
#pragma GCC unroll 4
  for (int k = 0; k < 4; ++k) {
    const float inverse = 1 / block[k][k];
    Pack column = block[k];
    column[k] -= 1;
#pragma GCC unroll 4
    for (int j = 0; j < 4; ++j) {
      if (j == k) continue;
      const float factor = block[j][k] * inverse;
      block[j] -= column * factor;
      block[j][k] = factor;
    }
    block[k] *= inverse;
    block[k][k] = -inverse;
  }
}

constexpr Index kMaxSize = 64;

// Replaces the lower blocks of a positive definite matrix by those of minus its inverse, by the symmetric sweep
// operator on four pivots at a time.
[[gnu::noinline]] void sweepLower(float* a, Index size) {
  alignas(16) float panel[4 * kMaxSize];   // the pivots' columns
  alignas(16) float scaled[4 * kMaxSize];  // those times the inverse of the pivot block
  for (Index k = 0; k < size; k += 4) {
    Pack pivot[4];
    loadBlock(pivot, a + k + k * size, size);
    sweepBlock(pivot);
    storeBlock(a + k + k * size, size, pivot);
    for (Index i = 0; i < size; i += 4) {
      if (i == k) continue;
      float* const stored = i > k ? a + i + k * size : a + k + i * size;
      Pack block[4];
      loadBlock(block, stored, size);
      if (i < k) simd::transpose(block);
      storeBlock(panel + i, kMaxSize, block);
      Pack product[4];
      for (int c = 0; c < 4; ++c) product[c] = -times(block, a + k + (k + c) * size, 1);
      storeBlock(scaled + i, kMaxSize, product);
      if (i < k) simd::transpose(product);
      storeBlock(stored, size, product);
    }
    for (Index i = 0; i < size; i += 4) {
      if (i == k) continue;
      Pack block[4];
      loadBlock(block, scaled + i, kMaxSize);
      for (Index j = 0; j <= i; j += 4) {
        if (j == k) continue;
        for (int c = 0; c < 4; ++c) {
          float* const target = a + i + (j + c) * size;
          store(target, load(target) - times(block, panel + j + c, kMaxSize));
        }
      }
    }
  }
}

// Two packs of four patches of G P at a time, each held in registers over the whole group.
[[gnu::noinline]] void addProducts(float* pull, const float* patches, Index entries, const float* precision, Index size,
                                   const std::int32_t* positions, Index count, const Index* offsets) {
  for (Index j = 0; j < count; j += 4) {
    for (Index pack = 0; pack < kPatchPacks; pack += 2) {
      Pack sums[4][2] = {};
      const float* left = patches + 4 * pack;
      // P is symmetric, so its rows serve, which lie side by side.
      for (const float *right = precision + j, *end = right + size * size; right != end;) {
        for (int twice = 0; twice < 2; ++twice, right += size, left += entries) {
          const Pack upper = load(left);
          const Pack lower = load(left + 4);
          for (int c = 0; c < 4; ++c) {
            const Pack factor = splat(right[c]);
            sums[c][0] += upper * factor;
            sums[c][1] += lower * factor;
          }
        }
      }
      for (int c = 0; c < 4; ++c) {
        for (int half = 0; half < 2; ++half) {
          float* const target = pull + positions[j + c] + offsets[pack + half];
          store(target, load(target) + sums[c][half]);
        }
      }
    }
  }
}

}  // namespace

PatchGroup::PatchGroup(Index size, const PackOffsets& offsets, Index channels, Index channelStep)
    : size_(size),
      offsets_(offsets),
      channels_(channels),
      channelStep_(channelStep),
      patches_(kPatchEntries * channels, size) {
  require(size % 4 == 0 && size <= kMaxSize, "PatchGroup: the size is not a multiple of 4 up to 64");
}

void PatchGroup::gather(const float* picture, const std::int32_t* positions) {
  const Index entries = patches_.rows();
  for (Index channel = 0; channel < channels_; ++channel) {
    for (Index pack = 0; pack < kPatchPacks; pack += 4) {
      const float* from[4];
      for (Index p = 0; p < 4; ++p) from[p] = picture + channel * channelStep_ + offsets_[pack + p];
      float* to = patches_.data() + channel * kPatchEntries + 4 * pack;
      for (const std::int32_t *at = positions, *end = at + size_; at != end; ++at, to += entries) {
        const Index position = *at;
        for (Index p = 0; p < 4; ++p) store(to + 4 * p, load(from[p] + position));
      }
    }
  }
}

void PatchGroup::findPrecision(float* precision, float floor, float share) {
  const Index size = size_;
  centre(patches_.data(), patches_.rows(), size);
  lowerGram(precision, patches_.data(), patches_.rows(), size);
  float trace = 0;
  for (Index k = 0; k < size; ++k) trace += precision[k * (size + 1)];
  const float lambda = floor + share * trace / static_cast<float>(size);
  for (Index k = 0; k < size; ++k) precision[k * (size + 1)] += lambda;
  sweepLower(precision, size);

  const Pack ofMean = splat(-1 / (static_cast<float>(size) * lambda));
  for (Index j = 0; j < size; j += 4) {
    for (Index i = j; i < size; i += 4) {
      Pack block[4];
      loadBlock(block, precision + i + j * size, size);
      for (Pack& column : block) column = ofMean - column;
      storeBlock(precision + i + j * size, size, block);
      simd::transpose(block);
      storeBlock(precision + j + i * size, size, block);
    }
  }
}

void PatchGroup::scatterPull(float* pull, const float* precision, const std::int32_t* positions, Index count) {
  for (Index channel = 0; channel < channels_; ++channel) {
    addProducts(pull + channel * channelStep_, patches_.data() + channel * kPatchEntries, patches_.rows(), precision,
                size_, positions, count, offsets_.data());
  }
}

void PatchGroup::scatterWeight(float* weight, const float* precision, const std::int32_t* positions,
                               Index count) const {
  const PackOffsets offsets = offsets_;
  for (Index k = 0; k < count; ++k) {
    const Pack own = splat(precision[k * (size_ + 1)]);
    float* const first = weight + positions[k];
    for (const Index offset : offsets) store(first + offset, load(first + offset) + own);
  }
}

}  // namespace dtnn
