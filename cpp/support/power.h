#pragma once

#include <cmath>

namespace dtnn {

// base^exponent, for a base above 0. std::pow is exact to the last bit, by tables that would add 5 kB to the download.
template <typename T>
T raised(T base, T exponent) {
  return static_cast<T>(std::exp(exponent * std::log(static_cast<double>(base))));
}

}  // namespace dtnn
