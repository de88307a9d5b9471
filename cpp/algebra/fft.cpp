#include "algebra/fft.h"

#include <cmath>
#include <cstdint>
#include <utility>

#include "kernels/simd.h"

namespace dtnn {

Complex clockwise(double turns) {
  constexpr double kTurn = 6.283185307179586477;
  return {std::cos(kTurn * turns), -std::sin(kTurn * turns)};
}

Fft::Fft(Index length, Index period) {
  const bool isDirect = length == period && length >= 2 && (length & (length - 1)) == 0;
  Index padded = 2;
  while (padded < (isDirect ? length : 2 * length - 1)) padded *= 2;
  twiddles_.resize(padded / 2);
  for (Index k = 0; k < twiddles_.size(); ++k) {
    twiddles_(k) = clockwise(static_cast<double>(k) / static_cast<double>(padded));
  }
  if (isDirect) return;
  chirp_.resize(length);
  kernel_.setZero(padded);
  for (Index j = 0; j < length; ++j) {
    // Whole turns are dropped in integers, where it costs no accuracy.
    const std::int64_t halfTurns = static_cast<std::int64_t>(j) * j % (2 * static_cast<std::int64_t>(period));
    chirp_(j) = clockwise(static_cast<double>(halfTurns) / (2 * static_cast<double>(period)));
    kernel_(j) = kernel_((padded - j) % padded) = std::conj(chirp_(j)) / static_cast<double>(padded);
  }
  applyPowerOfTwo(kernel_);
}

void Fft::apply(Vector<Complex>& x) const {
  if (kernel_.size() == 0) return applyPowerOfTwo(x);
  Vector<Complex> padded = Vector<Complex>::Zero(kernel_.size());
  for (Index j = 0; j < x.size(); ++j) padded(j) = x(j) * chirp_(j);
  applyPowerOfTwo(padded);
  // The inverse transform is the forward one between two conjugations.
  for (Index k = 0; k < padded.size(); ++k) padded(k) = std::conj(padded(k) * kernel_(k));
  applyPowerOfTwo(padded);
  for (Index k = 0; k < x.size(); ++k) x(k) = std::conj(padded(k)) * chirp_(k);
}

void Fft::applyPowerOfTwo(Vector<Complex>& x) const {
  using Pack = simd::Pack<double>;
  const Index n = x.size();
  for (Index i = 1, reversed = 0; i < n; ++i) {
    Index bit = n / 2;
    for (; (reversed & bit) != 0; bit /= 2) reversed ^= bit;
    reversed ^= bit;
    if (i < reversed) std::swap(x(i), x(reversed));
  }
  for (Index half = 1; half < n; half *= 2) {
    const Index step = n / (2 * half);
    for (Index first = 0; first < n; first += 2 * half) {
      Complex* even = x.data() + first;
      const Complex* twiddle = twiddles_.data();
      for (Complex* const end = even + half; even < end; ++even, twiddle += step) {
        // Written out, since the product of std::complex is a call that looks for NaN.
        auto* const to = reinterpret_cast<double*>(even);
        const Pack first = simd::load(to);
        const Pack odd = simd::load(to + 2 * half);
        const Pack turned = odd * twiddle->real() + __builtin_shufflevector(-odd, odd, 1, 2) * twiddle->imag();
        simd::store(to + 2 * half, first - turned);
        simd::store(to, first + turned);
      }
    }
  }
}

}  // namespace dtnn
