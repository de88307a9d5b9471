// With `plain` a task of the harness takes Eigen's path, and it does its work `repeats` times.
#pragma once

#include "boundary/job.h"

namespace dtnn {

// Out of line, so that V8 can swap in optimised code between repeats.
template <typename Work>
[[gnu::noinline]] void once(Work& work) {
  work();
}

template <typename Plain, typename Tuned>
void compare(Plain plain, Tuned tuned) {
  const bool usePlain = job::flag("plain");
  for (Index left = job::integer("repeats"); left > 0; --left) usePlain ? once(plain) : once(tuned);
}

}  // namespace dtnn
