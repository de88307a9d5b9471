// The allocator takes a fifth of a small table's job, so small blocks that are freed are kept for the next request.
#include <algorithm>
#include <cstddef>
#include <new>
#include <utility>

// Emscripten's allocator. It is declared here so that this file can be linted natively.
// NOLINTBEGIN(readability-identifier-naming)
extern "C" {
void* emmalloc_memalign(std::size_t alignment, std::size_t size);
std::size_t emmalloc_usable_size(void* address);
void emmalloc_free(void* address);
}
// NOLINTEND(readability-identifier-naming)

namespace {

// A pack that straddles two cache lines is slow, and the allocator's own alignment is 8 bytes.
constexpr std::size_t kAlignment = 16;

// Blocks of class c hold at least `kAlignment << c` bytes.
constexpr int kClasses = 9;

// Before a request of this size the kept blocks go back, since they would split the room that it needs.
constexpr std::size_t kLarge = 1 << 18;

struct Block {
  Block* next;
};

Block* kept[kClasses];

// The highest class whose size these bytes reach.
int classOf(std::size_t bytes) { return 31 - __builtin_clz(bytes / kAlignment); }

void* take(int sizeClass) { return std::exchange(kept[sizeClass], kept[sizeClass]->next); }

}  // namespace

extern "C" {

void* malloc(std::size_t size) {
  if (size <= kAlignment << (kClasses - 1)) {
    const int sizeClass = size <= kAlignment ? 0 : classOf(size - 1) + 1;
    return kept[sizeClass] != nullptr ? take(sizeClass) : emmalloc_memalign(kAlignment, kAlignment << sizeClass);
  }
  for (int sizeClass = 0; size >= kLarge && sizeClass < kClasses; ++sizeClass) {
    while (kept[sizeClass] != nullptr) emmalloc_free(take(sizeClass));
  }
  // A block that was not asked for by a class must not look like one when it is freed.
  return emmalloc_memalign(kAlignment, std::max(size, kAlignment << kClasses));
}

void free(void* address) {
  const std::size_t size = emmalloc_usable_size(address);
  if (size < kAlignment || classOf(size) >= kClasses) return emmalloc_free(address);
  Block*& first = kept[classOf(size)];
  first = new (address) Block{first};
}
}
