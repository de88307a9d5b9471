#include "boundary/job.h"

#include <cstdlib>
#include <new>

#include "support/fail.h"

#define DTNN_IMPORT(name) extern "C" __attribute__((import_module("host"), import_name(#name)))

// `width` is the size of an entry: 4 for float and 8 for double.
DTNN_IMPORT(length) int hostLength(const char* name);
DTNN_IMPORT(read) void hostRead(const char* name, void* address, int length, int width);
DTNN_IMPORT(write) void hostWrite(const char* name, const void* address, int length, int width);
DTNN_IMPORT(progress) void hostProgress(double fraction);
DTNN_IMPORT(preview) void hostPreview(const void* address, int length, int width);
DTNN_IMPORT(fail) void hostFail(int failure, const char* message);

// Without exceptions, Eigen reports a failed malloc by asking operator new for all of memory, so both end here.
void* operator new(std::size_t size) {
  void* address = std::malloc(size);
  if (address == nullptr) dtnn::fail(dtnn::Failure::kOutOfMemory, "A worker ran out of WebAssembly memory.");
  return address;
}

void operator delete(void* address) noexcept { std::free(address); }

namespace dtnn {

void fail(Failure failure, const char* message) {
  hostFail(static_cast<int>(failure), message);
  __builtin_trap();
}

namespace job {

bool has(const char* name) { return hostLength(name) >= 0; }

Index length(const char* name) {
  require(has(name), "The job lacks an input that its task needs.");
  return hostLength(name);
}

template <typename T>
Matrix<T> matrix(const char* name, Index rows, Index cols) {
  require(length(name) == std::int64_t{rows} * cols, "An input of the job has the wrong size.");
  Matrix<T> values(rows, cols);
  hostRead(name, values.data(), static_cast<int>(values.size()), sizeof(T));
  return values;
}

double number(const char* name) { return matrix<double>(name, 1, 1)(0); }

Shape shape(const char* name) {
  const Matrix<double> lengths = matrix<double>(name, 3, 1);
  return {static_cast<Index>(lengths(0)), static_cast<Index>(lengths(1)), static_cast<Index>(lengths(2))};
}

Spacing spacing() {
  // Readings at almost one moment still differ by their noise, so no step counts as shorter than this.
  constexpr double kLeastStep = 0.05;
  if (!has("times")) return {};
  const Matrix<double> moments = matrix<double>("times", length("times"), 1);
  const Index last = moments.size() - 1;
  Spacing spacing{static_cast<int>(integer("timeAxis")), std::vector<float>(moments.size())};
  const double mean = (moments(last) - moments(0)) / static_cast<double>(last);
  for (Index i = 1; i <= last; ++i)
    spacing.times[i] =
        spacing.times[i - 1] + static_cast<float>(std::max((moments(i) - moments(i - 1)) / mean, kLeastStep));
  return spacing;
}

template <typename T>
void output(const char* name, const Matrix<T>& values) {
  hostWrite(name, values.data(), static_cast<int>(values.size()), sizeof(T));
}

void output(const char* name, double value) { hostWrite(name, &value, 1, sizeof value); }

void outputPositions(const char* name, const std::vector<Index>& positions) {
  const std::vector<double> values(positions.begin(), positions.end());
  hostWrite(name, values.data(), static_cast<int>(values.size()), sizeof(double));
}

void progress(double fraction) { hostProgress(fraction); }

template <typename T>
void preview(const Matrix<T>& estimate) {
  hostPreview(estimate.data(), static_cast<int>(estimate.size()), sizeof(T));
}

template Matrix<float> matrix(const char*, Index, Index);
template Matrix<double> matrix(const char*, Index, Index);
template void output(const char*, const Matrix<float>&);
template void output(const char*, const Matrix<double>&);
template void preview(const Matrix<float>&);
template void preview(const Matrix<double>&);

}  // namespace job
}  // namespace dtnn
