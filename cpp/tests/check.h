// A minimal harness for the native tests, which exist to run the core under the sanitizers.
#pragma once

#include <stdexcept>
#include <string>

namespace dtnn::test {

bool add(const char* name, void (*body)());

inline void check(bool holds, const char* condition, const char* file, int line) {
  if (!holds) throw std::logic_error(std::string(file) + ":" + std::to_string(line) + ": " + condition);
}

}  // namespace dtnn::test

#define TEST(name)                                              \
  static void name();                                           \
  static const bool name##Added = dtnn::test::add(#name, name); \
  static void name()

#define CHECK(...) dtnn::test::check((__VA_ARGS__), #__VA_ARGS__, __FILE__, __LINE__)
