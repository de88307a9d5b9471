// Short discrete Fourier transforms, of many lines at once: each SIMD lane belongs to another line.
#pragma once

#include <vector>

#include "kernels/simd.h"

namespace dtnn {

// Four complex numbers.
struct ComplexPack {
  simd::Pack<float> re;
  simd::Pack<float> im;

  ComplexPack operator+(ComplexPack other) const { return {re + other.re, im + other.im}; }
  ComplexPack operator-(ComplexPack other) const { return {re - other.re, im - other.im}; }
  ComplexPack operator*(simd::Pack<float> factor) const { return {re * factor, im * factor}; }
  ComplexPack operator*(ComplexPack other) const {
    return {re * other.re - im * other.im, re * other.im + im * other.re};
  }

  // In every lane.
  static ComplexPack polar(double size, double angle);
};

class LineFourier {
 public:
  // `length` is a power of 2, or 3 times one.
  explicit LineFourier(Index length);

  // Transforms `width` packs of lines, whose entry n is at data[n * width]. It goes back and forth between `data` and
  // `spare`, which has the same size, and returns the one that has the result.
  ComplexPack* transform(ComplexPack* data, ComplexPack* spare, Index width) const;

 private:
  std::vector<ComplexPack> roots_;  // exp(-2 pi i n / length)
};

}  // namespace dtnn
