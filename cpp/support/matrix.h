// Storage and views. Everything is column-major.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <type_traits>
#include <utility>

namespace dtnn {

using Index = Eigen::Index;

template <typename T>
using Matrix = Eigen::Matrix<T, Eigen::Dynamic, Eigen::Dynamic>;

template <typename T>
using Vector = Eigen::Matrix<T, Eigen::Dynamic, 1>;

// Eigen's own `Zero` writes one entry at a time, as it has no packets here.
template <typename T>
[[gnu::noinline]] Matrix<T> zeros(Index rows, Index cols) {
  Matrix<T> matrix(rows, cols);
  std::fill_n(matrix.data(), matrix.size(), T{0});
  return matrix;
}

template <typename T>
[[gnu::noinline]] Vector<T> zeros(Index size) {
  Vector<T> vector(size);
  std::fill_n(vector.data(), size, T{0});
  return vector;
}

// A tensor is held as a pixels x depth matrix: each column is a frontal slice, and each row is a tube.
struct Shape {
  Index rows;   // n1
  Index cols;   // n2
  Index depth;  // n3

  [[nodiscard]] Index pixels() const { return rows * cols; }
  [[nodiscard]] Index size() const { return pixels() * depth; }
};

// The same entries, in the same order, with another number of rows.
template <typename Dense>
auto reshaped(Dense&& dense, Index rows, Index cols) {
  using Plain = Matrix<typename std::decay_t<Dense>::Scalar>;
  constexpr bool kReadOnly = std::is_const_v<std::remove_pointer_t<decltype(dense.data())>>;
  return Eigen::Map<std::conditional_t<kReadOnly, const Plain, Plain>>(dense.data(), rows, cols);
}

// What a kernel sees of a matrix, a map, a block or a transpose: an address and two steps.
// Unlike Eigen::Ref it never copies, and it keeps expression types out of the kernels' signatures.
template <typename T>
struct View {
  T* data;
  Index rows;
  Index cols;
  Index rowStep;
  Index colStep;

  View(T* data, Index rows, Index cols, Index rowStep, Index colStep)
      : data(data), rows(rows), cols(cols), rowStep(rowStep), colStep(colStep) {}

  template <typename Dense,
            typename = std::enable_if_t<std::is_convertible_v<decltype(std::declval<Dense&>().data()), T*>>>
  View(Dense&& dense)  // NOLINT(google-explicit-constructor,bugprone-forwarding-reference-overload)
      : View(dense.data(), dense.rows(), dense.cols(), dense.rowStride(), dense.colStride()) {}

  [[nodiscard]] T* at(Index row, Index col) const { return data + row * rowStep + col * colStep; }
};

}  // namespace dtnn
