// Structures that pass the boundary as lists of numbers.
#pragma once

#include <cstring>
#include <type_traits>
#include <vector>

#include "boundary/table.h"
#include "series/leave_out.h"

namespace dtnn {

inline Variables readVariables() {
  const auto numbers = job::matrix<double>("variables", job::shape().depth, 1);
  Variables variables(numbers.size());
  for (Index j = 0; j < numbers.size(); ++j) variables[j] = static_cast<Index>(numbers(j));
  return variables;
}

// The precision, and then the mean.
inline void outputGaussian(const char* name, const Gaussian& gaussian) {
  const Index size = gaussian.mean.size();
  Matrix<double> numbers(size, size + 1);
  std::copy_n(gaussian.precision.data(), size * size, numbers.data());
  std::copy_n(gaussian.mean.data(), size, &numbers(0, size));
  job::output(name, numbers);
}

inline Gaussian readGaussian(const char* name) {
  const Index size = job::shape().depth;
  const auto numbers = job::matrix<double>(name, size, size + 1);
  Gaussian gaussian{Vector<double>(size), Matrix<double>(size, size)};
  std::copy_n(numbers.data(), size * size, gaussian.precision.data());
  std::copy_n(&numbers(0, size), size, gaussian.mean.data());
  return gaussian;
}

// A record has nothing but doubles, which travel in the order of their declaration.
template <typename Record>
void outputRecords(const char* name, const std::vector<Record>& records) {
  static_assert(std::is_trivially_copyable_v<Record> && sizeof(Record) % sizeof(double) == 0);
  Matrix<double> numbers(sizeof(Record) / sizeof(double), records.size());
  std::memcpy(numbers.data(), records.data(), sizeof(Record) * records.size());
  job::output(name, numbers);
}

template <typename Record>
std::vector<Record> readRecords(const char* name, Index count) {
  static_assert(std::is_trivially_copyable_v<Record> && sizeof(Record) % sizeof(double) == 0);
  const auto numbers = job::matrix<double>(name, sizeof(Record) / sizeof(double), count);
  std::vector<Record> records(count);
  std::memcpy(static_cast<void*>(records.data()), numbers.data(), sizeof(Record) * records.size());
  return records;
}

}  // namespace dtnn
