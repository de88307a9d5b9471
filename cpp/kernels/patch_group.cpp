#include "kernels/patch_group.h"

#include <cmath>

#include "support/fail.h"

namespace dtnn {
namespace {

using simd::load;
using simd::pairProducts;
using simd::Shorts;
using simd::splat;
using simd::store;
using simd::Words;
using Pack = simd::Pack<float>;

constexpr Index kMaxSize = PatchGroup::kMaxSize;

// The length of the longest column of P, once it is rounded. Its products with the patches then fit 32 bits.
constexpr float kFactorLevels = 32000;

inline Pack totalsAsFloats(const Words (&sums)[4]) {
  return simd::totalsOfHalves(simd::toFloats(simd::halfTotals(sums[0], sums[1])),
                              simd::toFloats(simd::halfTotals(sums[2], sums[3])));
}

// The blocks of one channel's Gram matrix on and below the diagonal, four rows by two columns of inner products at a
// time. With `adds`, they are added to what is there.
[[gnu::noinline]] void lowerGram(float* gram, const Shorts* patches, Index size, bool adds) {
  for (Index j = 0; j < size; j += 2) {
    for (Index i = j & ~3; i < size; i += 4) {
      Words sums[2][4] = {};
      const Shorts* left = patches + i * kPatchBlocks;
#pragma GCC unroll 1
      for (const Shorts *right = patches + j * kPatchBlocks, *end = right + kPatchBlocks; right != end;
           ++right, ++left) {
        const Shorts first = right[0];
        const Shorts second = right[kPatchBlocks];
        for (int r = 0; r < 4; ++r) {
          const Shorts row = left[r * kPatchBlocks];
          sums[0][r] += pairProducts(row, first);
          sums[1][r] += pairProducts(row, second);
        }
      }
      for (int c = 0; c < 2; ++c) {
        float* const target = gram + i + (j + c) * size;
        store(target, adds ? load(target) + totalsAsFloats(sums[c]) : totalsAsFloats(sums[c]));
      }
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

// Turns the lower blocks of a Gram matrix into those of the same columns less their mean, plus a constant, which
// it returns. Without that the inverse would be largest along 1 1^T, and its rounding there would drown the rest.
[[gnu::noinline]] float centreLower(float* gram, Index size) {
  alignas(16) float means[kMaxSize];
  for (Index i = 0; i < size; i += 4) store(means + i, Pack{});
  Pack total{};
  for (Index j = 0; j < size; j += 4) {
    Pack columns[4];
    loadBlock(columns, gram + j + j * size, size);
    for (Index i = j + 4; i < size; i += 4) {
      Pack block[4];
      loadBlock(block, gram + i + j * size, size);
      store(means + i, load(means + i) + ((block[0] + block[1]) + (block[2] + block[3])));
      for (int c = 0; c < 4; ++c) columns[c] += block[c];
    }
    const Pack mean = (load(means + j) + simd::totals(columns)) * (1 / static_cast<float>(size));
    store(means + j, mean);
    total += mean;
  }
  const float overall = simd::total(total) / static_cast<float>(size);
  for (Index j = 0; j < size; j += 4) {
    Pack across[4];
    for (int c = 0; c < 4; ++c) across[c] = splat(means[j + c] - 2 * overall);
    for (Index i = j; i < size; i += 4) {
      const Pack down = load(means + i);
      float* const block = gram + i + j * size;
      for (int c = 0; c < 4; ++c) store(block + c * size, load(block + c * size) - down - across[c]);
    }
  }
  return overall;
}

// Rounds the columns of a block, and stores them in pairs.
inline void storeFactors(std::uint32_t* to, Index step, const Pack (&block)[4]) {
  for (int c = 0; c < 4; c += 2) {
    const auto first = (Shorts)simd::roundedLowHalves(block[c]);
    const auto second = (Shorts)(simd::roundedLowHalves(block[c + 1]) << 16);
    store(to + c / 2 * step, (Words)__builtin_shufflevector(first, second, 0, 9, 2, 11, 4, 13, 6, 15));
  }
}

// One block of four patches of G P at a time, held in registers over the whole group.
[[gnu::noinline]] void addProducts(float* pull, Index rows, const Shorts* pairs, const std::uint32_t* factors,
                                   Index size, float unit, const std::int32_t* positions, Index count) {
  for (const std::int32_t* const last = positions + count; positions != last; positions += 4, factors += 4) {
    Words sums[4][2] = {};
    const std::uint32_t* right = factors;
#pragma GCC unroll 1
    for (const Shorts *left = pairs, *end = left + size; left != end; left += 2, right += size) {
      const Shorts first = left[0];
      const Shorts second = left[1];
      for (int c = 0; c < 4; ++c) {
        const auto factor = (Shorts)(Words{} + right[c]);
        sums[c][0] += pairProducts(first, factor);
        sums[c][1] += pairProducts(second, factor);
      }
    }
    for (int c = 0; c < 4; ++c) {
      float* const target = pull + positions[c];
      store(target, load(target) + unit * simd::toFloats(sums[c][0]));
      store(target + rows, load(target + rows) + unit * simd::toFloats(sums[c][1]));
    }
  }
}

}  // namespace

PatchGroup::PatchGroup(const PatchLevels& picture, Index size)
    : picture_(picture),
      size_(size),
      patches_(picture.channels() * size * kPatchBlocks),
      pairs_(patches_.size()),
      system_(size, size),
      factors_(size * size / 2) {
  require(size % 4 == 0 && size <= kMaxSize, "PatchGroup: the size is not a multiple of 4 up to 64");
}

void PatchGroup::gather(const std::int32_t* positions) {
  const std::int32_t* const end = positions + size_;
  Shorts* pair = pairs_.data();
  for (Index channel = 0; channel < picture_.channels(); ++channel) {
    for (Index block = 0; block < kPatchBlocks; ++block) {
      const std::uint32_t* const from = picture_.pairs(channel) + picture_.offsets()[block];
      const auto origin = (Shorts)load(from + positions[0]);
      Shorts* patch = patches_.data() + channel * size_ * kPatchBlocks + block;
      for (const std::int32_t* at = positions; at != end; at += 2, patch += 2 * kPatchBlocks, pair += 2) {
        const Shorts first = (Shorts)load(from + at[0]) - origin;
        const Shorts second = (Shorts)load(from + at[1]) - origin;
        patch[0] = first;
        patch[kPatchBlocks] = second;
        pair[0] = __builtin_shufflevector(first, (Shorts)((Words)second << 16), 0, 9, 2, 11, 4, 13, 6, 15);
        pair[1] = __builtin_shufflevector((Shorts)((Words)first >> 16), second, 0, 9, 2, 11, 4, 13, 6, 15);
      }
    }
  }
}

void PatchGroup::findPrecision(float floor, float share) {
  const Index size = size_;
  float* const system = system_.data();
  for (Index channel = 0; channel < picture_.channels(); ++channel)
    lowerGram(system, patches_.data() + channel * size * kPatchBlocks, size, channel > 0);
  const float alongMean = static_cast<float>(size) * centreLower(system, size);
  float trace = -alongMean;
  for (Index k = 0; k < size; ++k) trace += system[k * (size + 1)];
  // Rounding to levels adds a noise of its own.
  const float squaredScale = picture_.levelsPerUnit() * picture_.levelsPerUnit();
  const float lambda = std::max(floor * squaredScale, 1.0F) + share * trace / static_cast<float>(size);
  for (Index k = 0; k < size; ++k) system[k * (size + 1)] += lambda;
  sweepLower(system, size);

  const float ofMean = -1 / (static_cast<float>(size) * (lambda + alongMean));
  float largest = 0;
  for (Index k = 0; k < size; ++k) {
    const float diagonal = ofMean - system[k * (size + 1)];
    largest = std::max(largest, diagonal);
    weights_[k] = diagonal * squaredScale;
  }
  // No eigenvalue of P exceeds 1 / lambda, so a column's squared length is at most its diagonal entry over lambda.
  const float gain = kFactorLevels * std::sqrt(lambda / largest);
  factorUnit_ = picture_.levelsPerUnit() / gain;
  for (Index j = 0; j < size; j += 4) {
    for (Index i = j; i < size; i += 4) {
      Pack block[4];
      loadBlock(block, system + i + j * size, size);
      for (Pack& column : block) column = (ofMean - column) * gain;
      storeFactors(factors_.data() + i + j / 2 * size, size, block);
      simd::transpose(block);
      storeFactors(factors_.data() + j + i / 2 * size, size, block);
    }
  }
}

void PatchGroup::scatterPull(float* pull, const std::int32_t* positions, Index count) const {
  const Shape shape = picture_.shape();
  const Shorts* pairs = pairs_.data();
  for (Index channel = 0; channel < picture_.channels(); ++channel, pull += shape.size()) {
    for (const Index offset : picture_.offsets()) {
      addProducts(pull + offset, shape.rows, pairs, factors_.data(), size_, factorUnit_, positions, count);
      pairs += size_;
    }
  }
}

}  // namespace dtnn
