// Elementary functions by their series, to within a few units of the last place. The C library's are exact to half a
// unit, by tables that would add 10 kB to the download.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <limits>

namespace dtnn::elementary {

// Each constant is a sum of two. The first has so few bits that its whole multiples are exact.
constexpr double kLog2[] = {0x1.62e42feep-1, 0x1.a39ef35793c76p-33};
constexpr double kQuarterTurn[] = {0x1.921fb544p0, 0x1.0b4611a626331p-34};

// 1 / n!
constexpr std::array<double, 18> kTaylor = [] {
  std::array<double, 18> terms{1};
  for (std::size_t n = 1; n < terms.size(); ++n) terms[n] = terms[n - 1] / static_cast<double>(n);
  return terms;
}();

inline double exp(double x) {
  if (!(std::abs(x) < 750)) return x < 0 ? 0 : x * HUGE_VAL;
  const double octaves = std::nearbyint(x * (1 / (kLog2[0] + kLog2[1])));
  const double rest = (x - octaves * kLog2[0]) - octaves * kLog2[1];
  double even = 0;
  double odd = 0;
  for (int n = 12; n >= 0; n -= 2) {
    even = even * (rest * rest) + kTaylor[n];
    odd = odd * (rest * rest) + kTaylor[n + 1];
  }
  return std::ldexp(even + rest * odd, static_cast<int>(octaves));
}

// log m = 2 (s + s^3 / 3 + s^5 / 5 + ...), where s = (m - 1) / (m + 1).
inline double log(double x) {
  if (!(x > 0 && x < HUGE_VAL)) return x == 0 ? -HUGE_VAL : x > 0 ? x : std::numeric_limits<double>::quiet_NaN();
  constexpr std::array<double, 11> kOddInverses{1.0,      1.0 / 3,  1.0 / 5,  1.0 / 7,  1.0 / 9, 1.0 / 11,
                                                1.0 / 13, 1.0 / 15, 1.0 / 17, 1.0 / 19, 1.0 / 21};
  constexpr std::int64_t kRootOfHalf = 0x3FE6A09E667F3BCD;  // in bits
  const int lift = x < 0x1p-1000 ? 64 : 0;                  // out of the subnormal numbers
  const auto bits = __builtin_bit_cast(std::int64_t, lift > 0 ? x * 0x1p64 : x);
  const std::int64_t exponent = (bits - kRootOfHalf) >> 52;
  const auto m = __builtin_bit_cast(double, bits - exponent * (std::int64_t{1} << 52));
  const double s = (m - 1) / (m + 1);
  double sum = 0;
  for (auto term = kOddInverses.rbegin(); term != kOddInverses.rend(); ++term) sum = sum * (s * s) + *term;
  const auto octaves = static_cast<double>(exponent - lift);
  return octaves * kLog2[0] + (octaves * kLog2[1] + 2 * s * sum);
}

// The sine of an angle that is so many quarter turns more than x. It is accurate for x up to about a million.
inline double sine(double x, int quarters) {
  const double whole = std::nearbyint(x / (kQuarterTurn[0] + kQuarterTurn[1]));
  const double rest = (x - whole * kQuarterTurn[0]) - whole * kQuarterTurn[1];
  const int quadrant = (static_cast<int>(whole) + quarters) & 3;
  const int isSine = 1 - (quadrant & 1);
  double sum = 0;
  for (int n = 16 + isSine; n >= 0; n -= 2) sum = kTaylor[n] - sum * (rest * rest);
  return (quadrant < 2 ? sum : -sum) * (isSine == 1 ? rest : 1);
}

}  // namespace dtnn::elementary
