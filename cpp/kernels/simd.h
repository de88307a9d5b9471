// 128-bit packs, and loops over them.
//
// A pack is the compiler's own vector type, as wasm_simd128.h defines it: each operator is one SIMD128 instruction in
// wasm, and the same kernels compile natively for the sanitizers.
#pragma once

#include <algorithm>
#include <cstring>

#include "support/matrix.h"

namespace dtnn::simd {

template <typename T>
struct PackOf {
  typedef T Type __attribute__((vector_size(16)));  // NOLINT(modernize-use-using): GCC drops the attribute of an alias
};

template <typename T>
using Pack = typename PackOf<T>::Type;

template <typename T>
constexpr Index kLanes = 16 / sizeof(T);

template <typename T>
inline Pack<T> load(const T* from) {
  Pack<T> pack;
  std::memcpy(&pack, from, sizeof pack);
  return pack;
}

template <typename T>
inline void store(T* to, Pack<T> pack) {
  std::memcpy(to, &pack, sizeof pack);
}

inline Pack<float> splat(float x) { return Pack<float>{x, x, x, x}; }
inline Pack<double> splat(double x) { return Pack<double>{x, x}; }

// The lesser and the greater, lane by lane.
template <typename Value>
inline Value least(Value a, Value b) {
  return b < a ? b : a;
}

template <typename Value>
inline Value greatest(Value a, Value b) {
  return a < b ? b : a;
}

template <typename Value>
inline Value magnitude(Value x) {
  return greatest(x, -x);
}

inline float total(Pack<float> pack) { return (pack[0] + pack[2]) + (pack[1] + pack[3]); }
inline double total(Pack<double> pack) { return pack[0] + pack[1]; }

// Transposes, in registers, the square whose rows are the given packs.
inline void transpose(Pack<float> (&rows)[4]) {
  const Pack<float> low01 = __builtin_shufflevector(rows[0], rows[1], 0, 4, 1, 5);
  const Pack<float> low23 = __builtin_shufflevector(rows[2], rows[3], 0, 4, 1, 5);
  const Pack<float> high01 = __builtin_shufflevector(rows[0], rows[1], 2, 6, 3, 7);
  const Pack<float> high23 = __builtin_shufflevector(rows[2], rows[3], 2, 6, 3, 7);
  rows[0] = __builtin_shufflevector(low01, low23, 0, 1, 4, 5);
  rows[1] = __builtin_shufflevector(low01, low23, 2, 3, 6, 7);
  rows[2] = __builtin_shufflevector(high01, high23, 0, 1, 4, 5);
  rows[3] = __builtin_shufflevector(high01, high23, 2, 3, 6, 7);
}

inline void transpose(Pack<double> (&rows)[2]) {
  const Pack<double> low = __builtin_shufflevector(rows[0], rows[1], 0, 2);
  rows[1] = __builtin_shufflevector(rows[0], rows[1], 1, 3);
  rows[0] = low;
}

// A position in a loop. `at(array)` reads there and `at(array, value)` writes there, a pack or one entry at a time,
// so that one generic lambda is both the vector body of a loop and its scalar tail.
template <typename T>
struct AtPack {
  Index index;
  Pack<T> operator()(const T* array) const { return load(array + index); }
  void operator()(T* array, Pack<T> value) const { store(array + index, value); }
};

template <typename T>
struct AtEntry {
  Index index;
  T operator()(const T* array) const { return array[index]; }
  void operator()(T* array, T value) const { array[index] = value; }
};

// Calls body(at) over [0, count), with a body too large to unroll.
template <typename T, typename Body>
[[gnu::flatten]] inline void forEachNarrow(Index count, Body body) {
  Index i = 0;
  for (; i + kLanes<T> <= count; i += kLanes<T>) body(AtPack<T>{i});
#pragma GCC unroll 1
  for (; i < count; ++i) body(AtEntry<T>{i});
}

// Calls body(at) over [0, count).
template <typename T, typename Body>
[[gnu::flatten]] inline void forEach(Index count, Body body) {
  Index i = 0;
  for (; i + 2 * kLanes<T> <= count; i += 2 * kLanes<T>) {
    body(AtPack<T>{i});
    body(AtPack<T>{i + kLanes<T>});
  }
#pragma GCC unroll 1
  for (; i < count; ++i) body(AtEntry<T>{i});
}

// The sum of body(at) over [0, count). Short runs are summed in T and added up in double, so that the error in
// float32 does not grow with the count.
template <typename T, typename Body>
[[gnu::flatten]] inline double sum(Index count, Body body) {
  constexpr Index kStep = 2 * kLanes<T>;
  constexpr Index kRun = 256 * kStep;
  double result = 0;
  Index i = 0;
  while (i + kStep <= count) {
    Pack<T> even{};
    Pack<T> odd{};
    for (const Index end = std::min(count, i + kRun); i + kStep <= end; i += kStep) {
      even += body(AtPack<T>{i});
      odd += body(AtPack<T>{i + kLanes<T>});
    }
    result += total(even + odd);
  }
#pragma GCC unroll 1
  for (; i < count; ++i) result += body(AtEntry<T>{i});
  return result;
}

}  // namespace dtnn::simd
