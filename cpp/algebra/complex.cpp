#include "algebra/complex.h"

#include "kernels/multiply.h"
#include "kernels/vector.h"

namespace dtnn {
namespace {

// One complex number fills one pack.
using Pack = simd::Pack<double>;

// The standard lays a complex array out as real and imaginary parts in turn.
const double* parts(const Complex* x) { return reinterpret_cast<const double*>(x); }
double* parts(Complex* x) { return reinterpret_cast<double*>(x); }

Pack swapped(Pack x) { return __builtin_shufflevector(x, x, 1, 0); }

}  // namespace

double innerProduct(const double* x, const double* y, Index count) { return dot(x, y, count); }

Complex innerProduct(const Complex* x, const Complex* y, Index count) {
  Pack straight{};
  Pack crossed{};
#pragma GCC unroll 4
  for (Index i = 0; i < count; ++i) {
    const Pack left = simd::load(parts(x + i));
    const Pack right = simd::load(parts(y + i));
    straight += left * right;
    crossed += left * swapped(right);
  }
  return {straight[0] + straight[1], crossed[0] - crossed[1]};
}

void addMultiple(double* y, double a, const double* x, Index count) { addScaled(y, a, x, count); }

void addMultiple(Complex* y, Complex a, const Complex* x, Index count) {
  const Pack real = simd::splat(a.real());
  const Pack imaginary{-a.imag(), a.imag()};
#pragma GCC unroll 4
  for (Index i = 0; i < count; ++i) {
    const Pack value = simd::load(parts(x + i));
    simd::store(parts(y + i), simd::load(parts(y + i)) + (real * value + imaginary * swapped(value)));
  }
}

Matrix<double> adjoint(const Matrix<double>& a) { return a.transpose(); }

Matrix<Complex> adjoint(const Matrix<Complex>& a) { return a.adjoint(); }

// Read as a real matrix of twice the rows, a times a real matrix is a real product. So a b = (a Im b) i + a Re b.
Matrix<Complex> product(const Matrix<Complex>& a, const Matrix<Complex>& b) {
  Matrix<Complex> c(a.rows(), b.cols());
  if (c.size() == 0 || a.cols() == 0) return c.setZero();
  const View<double> result(parts(c.data()), 2 * c.rows(), c.cols(), 1, 2 * c.rows());
  const View<const double> left(parts(a.data()), 2 * a.rows(), a.cols(), 1, 2 * a.rows());
  multiply(result, left, {parts(b.data()) + 1, b.rows(), b.cols(), 2, 2 * b.rows()});
  for (Index i = 0; i < c.size(); ++i) c(i) = {-c(i).imag(), c(i).real()};
  multiply(result, left, {parts(b.data()), b.rows(), b.cols(), 2, 2 * b.rows()}, 1, 1);
  return c;
}

Matrix<Complex> outerGram(const Matrix<Complex>& a) {
  const Index n = a.rows();
  const Matrix<double> real = gram(Eigen::Map<const Matrix<double>>(parts(a.data()), 2 * n, a.cols()).transpose());
  Matrix<Complex> result(n, n);
  for (Index j = 0; j < n; ++j) {
    for (Index i = 0; i < n; ++i) {
      result(i, j) = {real(2 * i, 2 * j) + real(2 * i + 1, 2 * j + 1), real(2 * i + 1, 2 * j) - real(2 * i, 2 * j + 1)};
    }
  }
  return result;
}

template <typename Scalar>
Matrix<Scalar> fromPlanes(const double* planes, Index rows, Index cols, double scale) {
  Matrix<Scalar> a(rows, cols);
  for (Index i = 0; i < a.size(); ++i) {
    a(i) = scale * planes[i];
    if constexpr (std::is_same_v<Scalar, Complex>) a(i).imag(scale * planes[a.size() + i]);
  }
  return a;
}

template Matrix<double> fromPlanes(const double*, Index, Index, double);
template Matrix<Complex> fromPlanes(const double*, Index, Index, double);

void toPlanes(double* planes, const Matrix<double>& a, double scale) {
  for (Index i = 0; i < a.size(); ++i) planes[i] = scale * a(i);
}

void toPlanes(double* planes, const Matrix<Complex>& a, double scale) {
  for (Index i = 0; i < a.size(); ++i) {
    planes[i] = scale * a(i).real();
    planes[a.size() + i] = scale * a(i).imag();
  }
}

}  // namespace dtnn
