// The core is built without exceptions. Not converging is a status; what cannot go on ends the call here.
#pragma once

namespace dtnn {

// In the order of FAILURES in ts/core/core.ts.
enum class Failure { kBadArgument, kOutOfMemory, kNumerical };

// Defined by the host: the wasm boundary throws a typed error in JavaScript, and native tests throw in C++.
[[noreturn]] void fail(Failure failure, const char* message);

inline void require(bool condition, const char* message) {
  if (!condition) fail(Failure::kBadArgument, message);
}

}  // namespace dtnn
