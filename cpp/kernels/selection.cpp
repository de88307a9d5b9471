#include "kernels/selection.h"

#include <limits>

#include "kernels/integers.h"

namespace dtnn {
namespace {

using simd::Ints;
using simd::load;

constexpr std::int32_t kLargest = std::numeric_limits<std::int32_t>::max();

Index countBelow(const std::int32_t* keys, Index count, std::int32_t limit) {
  Ints even{};
  Ints odd{};
  for (const std::int32_t* const end = keys + count; keys < end; keys += 8) {
    even -= load(keys) < limit;
    odd -= load(keys + 4) < limit;
  }
  even += odd;
  return even[0] + even[1] + even[2] + even[3];
}

}  // namespace

Index findLeast(const std::int32_t* keys, Index count) {
  std::int32_t least = keys[0];
  Index place = 0;
  for (Index n = 1; n < count; ++n) {
    place += (n - place) & -static_cast<Index>(keys[n] < least);
    least = std::min(least, keys[n]);
  }
  return place;
}

// Bisection finds the limit, since counting costs little more than a quarter of a step for each key.
void selectLeast(std::int32_t* items, std::int32_t* keys, Index count, Index wanted) {
  std::fill_n(keys + count, kSelectionSlack, kLargest);
  Ints all{};
  for (Index n = 0; n + 4 <= count; n += 4) all = simd::greatest(all, load(keys + n));
  // No more than `wanted` are below `low`, and more are below `high`, or all.
  std::int32_t low = -1;
  std::int32_t high = std::max({all[0], all[1], all[2], all[3], keys[count - 1], keys[count - 2], keys[count - 3]}) + 1;
  Index sure = 0;
  while (sure < wanted && low + 1 < high) {
    const std::int32_t middle = low + (high - low) / 2;
    const Index below = countBelow(keys, count, middle);
    const std::int32_t fits = -static_cast<std::int32_t>(below <= wanted);
    low += (middle - low) & fits;
    high += (middle - high) & ~fits;
    sure += (below - sure) & fits;
  }
  for (Index n = 0; sure < wanted; ++n) {
    if (keys[n] != low) continue;
    --keys[n];
    ++sure;
  }
  for (Index n = 0, taken = 0; taken < wanted; ++n) {
    items[taken] = items[n];
    taken += static_cast<Index>(keys[n] < low);
  }
}

}  // namespace dtnn
