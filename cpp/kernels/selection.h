// Picking the least of many integers, with no branch on any one of them.
#pragma once

#include <cstdint>

#include "support/matrix.h"

namespace dtnn {

// The place of the first of the least.
Index findLeast(const std::int32_t* keys, Index count);

// The room that selectLeast needs after the keys.
constexpr Index kSelectionSlack = 8;

// Moves the `wanted` items with the least keys to the front, in their order. Of equal keys the first win.
// There are at least 4 keys, from -1 to 2^31 - 3.
void selectLeast(std::int32_t* items, std::int32_t* keys, Index count, Index wanted);

}  // namespace dtnn
