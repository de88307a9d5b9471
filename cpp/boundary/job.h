// The C boundary. A task is an exported function without arguments: it pulls its inputs from the host by name, and
// pushes its outputs back, so no pointer outlives a call. The other side is ts/core/core.ts.
#pragma once

#include <cstdint>
#include <vector>

#include "support/matrix.h"
#include "support/spacing.h"

// Defines a task, which the host runs by this name.
#define DTNN_TASK(name) extern "C" __attribute__((export_name(#name))) void task_##name()

namespace dtnn::job {

bool has(const char* name);

// The number of entries of an input. This and the readers below fail if the input is absent or has another size.
Index length(const char* name);

double number(const char* name);
inline Index integer(const char* name) { return static_cast<Index>(number(name)); }
inline float real(const char* name) { return static_cast<float>(number(name)); }
inline bool flag(const char* name) { return number(name) != 0; }
inline std::uint64_t seed() { return static_cast<std::uint64_t>(number("seed")); }

// An input of three lengths.
Shape shape(const char* name = "shape");

// From `timeAxis` and `times`, which a block has where its moments are uneven.
Spacing spacing();

template <typename T>
Matrix<T> matrix(const char* name, Index rows, Index cols);

template <typename T>
void output(const char* name, const Matrix<T>& values);
void output(const char* name, double value);
void outputPositions(const char* name, const std::vector<Index>& positions);

// The share of the task that is done, from 0 to 1.
void progress(double fraction);

// Offers the estimate so far. This is cheap: the host copies it only if it is wanted and due.
template <typename T>
void preview(const Matrix<T>& estimate);

}  // namespace dtnn::job
