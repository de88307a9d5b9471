#include "baselines/masked_sums.h"

#include <algorithm>
#include <cmath>

#include "kernels/simd.h"

namespace dtnn {
namespace {

using Pack = simd::Pack<double>;

constexpr Index kChunk = MaskedSums::kChunk;
constexpr Index kLanes = simd::kLanes<double>;
constexpr Index kPacks = kChunk / kLanes;
constexpr Index kSubsets = 256;

// Column s of the table becomes the sum of the chunks whose bits are set in s. Column 0 stays zero.
void tabulate(double* table, const double* chunks, Index chunkStep, Index count) {
  for (Index bit = 0; bit < count; ++bit, chunks += chunkStep) {
    const Index known = kChunk << bit;
    for (Index entry = 0; entry < known; entry += kChunk) {
#pragma GCC unroll 8
      for (Index i = 0; i < kChunk; i += kLanes) {
        simd::store(table + known + entry + i, simd::load(table + entry + i) + simd::load(chunks + i));
      }
    }
  }
}

// sum += weights_j o (the subset sums that the bytes of words_j select), over j.
void accumulate(double* sum, const std::uint64_t* words, const double* weights, Index count, const double* tables) {
  for (Index j = 0; j < count; ++j, weights += kChunk) {
    if (words[j] == 0) continue;
    Pack selected[kPacks] = {};
    const double* table = tables;
    for (std::uint64_t word = words[j]; word != 0; word >>= 8U, table += kSubsets * kChunk) {
      const double* subset = table + (word & 0xffU) * kChunk;
#pragma GCC unroll 8
      for (Index i = 0; i < kPacks; ++i) selected[i] += simd::load(subset + i * kLanes);
    }
#pragma GCC unroll 8
    for (Index i = 0; i < kPacks; ++i) {
      simd::store(sum + i * kLanes, simd::load(sum + i * kLanes) + selected[i] * simd::load(weights + i * kLanes));
    }
  }
}

}  // namespace

MaskedSums::MaskedSums(const Observations& observations, int axis)
    : axis_(axis), inner_((axis + 1) % 3), middle_((axis + 2) % 3) {
  const std::array<Index, 3> lengths{observations.shape.rows, observations.shape.cols, observations.shape.depth};
  if (lengths[inner_] < lengths[middle_]) std::swap(inner_, middle_);
  words_.setZero(lengths[axis] * lengths[middle_], (lengths[inner_] + 63) / 64);
  const double* value = observations.values.data();
  std::array<Index, 3> at{};
  for (at[2] = 0; at[2] < lengths[2]; ++at[2]) {
    for (at[1] = 0; at[1] < lengths[1]; ++at[1]) {
      for (at[0] = 0; at[0] < lengths[0]; ++at[0]) {
        const std::uint64_t observed = std::isnan(*value++) ? 0 : 1;
        words_(at[axis] * lengths[middle_] + at[middle_], at[inner_] / 64) |= observed << (at[inner_] % 64);
      }
    }
  }
}

void MaskedSums::compute(std::array<Matrix<double>, 3>& vectors) const {
  const Matrix<double>& inner = vectors[inner_];
  const Matrix<double>& middle = vectors[middle_];
  Matrix<double>& sums = vectors[axis_];
  sums.setZero(inner.rows(), words_.rows() / middle.cols());
  Matrix<double> tables = zeros<double>(kChunk, 8 * kSubsets);  // one for each byte of a word
  Matrix<double> weights(kChunk, middle.cols());
  for (Index first = 0; first < sums.rows(); first += kChunk) {
    for (Index j = 0; j < middle.cols(); ++j) std::copy_n(&middle(first, j), kChunk, &weights(0, j));
    for (Index word = 0; word < words_.cols(); ++word) {
      for (Index k = 64 * word, byte = 0; byte < 8 && k < inner.cols(); k += 8, ++byte) {
        tabulate(&tables(0, byte * kSubsets), &inner(first, k), inner.rows(), std::min<Index>(8, inner.cols() - k));
      }
      for (Index i = 0; i < sums.cols(); ++i) {
        accumulate(&sums(first, i), &words_(i * middle.cols(), word), weights.data(), middle.cols(), tables.data());
      }
    }
  }
}

}  // namespace dtnn
