// Packs of integers. One instruction multiplies eight pairs of 16 bits, so sums of products take half the time of
// floats.
#pragma once

#include <cstdint>

#include "kernels/simd.h"

namespace dtnn::simd {

using Shorts = Pack<std::int16_t>;
using Ints = Pack<std::int32_t>;
using Words = Pack<std::uint32_t>;  // whose sums may wrap around

// The products, summed in pairs.
inline Words pairProducts(Shorts x, Shorts y) {
#ifdef __wasm_simd128__
  return (Words)__builtin_wasm_dot_s_i32x4_i16x8(x, y);
#else
  const auto pair = [=](int i) { return x[i] * y[i] + x[i + 1] * y[i + 1]; };
  return (Words)Ints{pair(0), pair(2), pair(4), pair(6)};
#endif
}

// Adding this to a float below 2^22 in size leaves the nearest integer in the low bits, sooner than a conversion would.
constexpr float kRounder = 0x1.8p23F;

inline Words roundedLowHalves(Pack<float> x) { return (Words)(x + kRounder); }

inline Pack<float> toFloats(Words x) { return __builtin_convertvector((Ints)x, Pack<float>); }

// Half of the way to the totals of two packs: x0 + x2, y0 + y2, x1 + x3, y1 + y3.
template <typename Four>
inline Four halfTotals(Four x, Four y) {
  return __builtin_shufflevector(x, y, 0, 4, 1, 5) + __builtin_shufflevector(x, y, 2, 6, 3, 7);
}

// The rest of the way, for four packs.
template <typename Four>
inline Four totalsOfHalves(Four x, Four y) {
  return __builtin_shufflevector(x, y, 0, 1, 4, 5) + __builtin_shufflevector(x, y, 2, 3, 6, 7);
}

template <typename Four>
inline Four totals(const Four (&packs)[4]) {
  return totalsOfHalves(halfTotals(packs[0], packs[1]), halfTotals(packs[2], packs[3]));
}

}  // namespace dtnn::simd
