// Matrix products. Eigen 3.4 has no wasm packets, so every heavy product goes through here.
#pragma once

#include "support/matrix.h"

namespace dtnn {

// c = alpha a b + beta c. Either factor may be a block or a transpose. c has its size already, has contiguous
// columns, and overlaps neither factor. With beta = 0, what c held is never read.
void multiply(View<float> c, View<const float> a, View<const float> b, float alpha = 1, float beta = 0);
void multiply(View<double> c, View<const double> a, View<const double> b, double alpha = 1, double beta = 0);

// c = a b, for a product known to be symmetric, in a little over half the time.
void multiplySymmetric(View<float> c, View<const float> a, View<const float> b);
void multiplySymmetric(View<double> c, View<const double> a, View<const double> b);

// a b, in a new matrix.
template <typename A, typename B>
Matrix<typename A::Scalar> product(const A& a, const B& b) {
  Matrix<typename A::Scalar> c(a.rows(), b.cols());
  multiply(c, a, b);
  return c;
}

// a^T a, in a new matrix.
template <typename A>
Matrix<typename A::Scalar> gram(const A& a) {
  Matrix<typename A::Scalar> c(a.cols(), a.cols());
  multiplySymmetric(c, a.transpose(), a);
  return c;
}

}  // namespace dtnn
