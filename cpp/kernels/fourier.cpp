// Stockham's form of the fast transform, which needs no reordering: passes of radix 4, and then of 2 and 3.
#include "kernels/fourier.h"

#include <cmath>
#include <utility>

#include "support/fail.h"

namespace dtnn {
namespace {

inline ComplexPack timesMinusI(ComplexPack x) { return {x.im, -x.re}; }

// `count` transforms of length 4, of entries that lie `apart`. `finish(k, x)` stands between output k and its place.
template <typename Finish>
inline void butterflies(ComplexPack* out, const ComplexPack* in, Index apart, Index count, Finish finish) {
  for (const ComplexPack* const end = in + count; in != end; ++in, ++out) {
    const ComplexPack evenSum = in[0] + in[2 * apart];
    const ComplexPack oddSum = in[apart] + in[3 * apart];
    const ComplexPack even = in[0] - in[2 * apart];
    const ComplexPack odd = in[apart] - in[3 * apart];
    out[0] = evenSum + oddSum;
    out[2 * count] = finish(2, evenSum - oddSum);
    out[count] = finish(1, ComplexPack{even.re + odd.im, even.im - odd.re});
    out[3 * count] = finish(3, ComplexPack{even.re - odd.im, even.im + odd.re});
  }
}

void lastPassOf2(ComplexPack* out, const ComplexPack* in, Index count) {
  for (const ComplexPack* const end = in + count; in != end; ++in, ++out) {
    const ComplexPack first = in[0];
    const ComplexPack second = in[count];
    out[0] = first + second;
    out[count] = first - second;
  }
}

void lastPassOf3(ComplexPack* out, const ComplexPack* in, Index count) {
  for (const ComplexPack* const end = in + count; in != end; ++in, ++out) {
    const ComplexPack sum = in[count] + in[2 * count];
    const ComplexPack along = in[0] - sum * simd::splat(0.5F);
    const ComplexPack across = timesMinusI(in[count] - in[2 * count]) * simd::splat(0.8660254F);
    out[0] = in[0] + sum;
    out[count] = along + across;
    out[2 * count] = along - across;
  }
}

}  // namespace

ComplexPack ComplexPack::polar(double size, double angle) {
  return {simd::splat(static_cast<float>(size * std::cos(angle))),
          simd::splat(static_cast<float>(size * std::sin(angle)))};
}

LineFourier::LineFourier(Index length) : roots_(length) {
  const Index even = length % 3 == 0 ? length / 3 : length;
  require(length > 0 && (even & (even - 1)) == 0, "LineFourier: the length is not a power of 2, or 3 times one");
  for (Index n = 0; n < length; ++n)
    roots_[n] = ComplexPack::polar(1, -2 * std::acos(-1.0) * static_cast<double>(n) / static_cast<double>(length));
}

ComplexPack* LineFourier::transform(ComplexPack* data, ComplexPack* spare, Index width) const {
  auto length = static_cast<Index>(roots_.size());
  Index turn = 1;  // between the roots of this pass
  for (; length % 4 == 0; length /= 4, width *= 4, turn *= 4) {
    const Index apart = length / 4 * width;
    butterflies(spare, data, apart, width, [](int /*k*/, ComplexPack x) { return x; });
    for (Index n = 1; n < length / 4; ++n) {
      butterflies(spare + 4 * n * width, data + n * width, apart, width,
                  [roots = roots_.data(), step = n * turn](int k, ComplexPack x) { return x * roots[k * step]; });
    }
    std::swap(data, spare);
  }
  if (length == 6) {
    for (Index n = 0; n < 3; ++n) {
      for (Index i = n * width; i < (n + 1) * width; ++i) {
        spare[i + n * width] = data[i] + data[i + 3 * width];
        spare[i + (n + 1) * width] = (data[i] - data[i + 3 * width]) * roots_[n * turn];
      }
    }
    lastPassOf3(data, spare, 2 * width);
    return data;
  }
  if (length == 1) return data;
  (length == 2 ? lastPassOf2 : lastPassOf3)(spare, data, width);
  return spare;
}

}  // namespace dtnn
