#include <cmath>

#include "support/elementary.h"
#include "tests/check.h"

namespace dtnn {

TEST(elementaryFunctionsAgreeWithTheLibrary) {
  const auto isClose = [](double x, double exact, double floor) {
    return std::abs(x - exact) <= 1e-15 * std::abs(exact) + floor;
  };
  for (int n = -74000; n < 70900; n += 7) {
    const double x = n / 100.0;
    const double power = std::exp(x);
    CHECK(isClose(elementary::exp(x), power, 1e-323));
    CHECK(isClose(elementary::log(power), std::log(power), 0));
    CHECK(isClose(elementary::log(1 + x / 1e6), std::log(1 + x / 1e6), 0));
    CHECK(isClose(elementary::sine(x, 0), std::sin(x), 1e-18));
    CHECK(isClose(elementary::sine(x, 1), std::cos(x), 1e-18));
  }
  CHECK(elementary::exp(0) == 1 && elementary::log(1) == 0 && elementary::sine(0, 1) == 1);
  CHECK(elementary::exp(-INFINITY) == 0 && elementary::exp(710) == INFINITY && elementary::exp(1e300) == INFINITY);
  CHECK(elementary::log(0) == -INFINITY && elementary::log(INFINITY) == INFINITY);
  CHECK(std::isnan(elementary::exp(NAN)) && std::isnan(elementary::log(NAN)) && std::isnan(elementary::log(-1)));
}

}  // namespace dtnn
