#include <cstdio>
#include <utility>
#include <vector>

#include "support/fail.h"
#include "tests/check.h"

namespace {

auto& tests() {
  static std::vector<std::pair<const char*, void (*)()>> all;
  return all;
}

}  // namespace

bool dtnn::test::add(const char* name, void (*body)()) {
  tests().emplace_back(name, body);
  return true;
}

void dtnn::fail(Failure /*failure*/, const char* message) { throw std::runtime_error(message); }

int main() {
  std::size_t failed = 0;
  for (const auto& [name, body] : tests()) {
    try {
      body();
    } catch (const std::exception& error) {
      ++failed;
      std::printf("FAILED %s: %s\n", name, error.what());
    }
  }
  std::printf("%zu passed, %zu failed\n", tests().size() - failed, failed);
  return failed == 0 ? 0 : 1;
}
