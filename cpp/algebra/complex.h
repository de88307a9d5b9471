// Complex matrices on the real kernels. Each function has a real twin, so that one template serves both fields.
#pragma once

#include <complex>

#include "support/matrix.h"

namespace dtnn {

using Complex = std::complex<double>;

inline double conjugate(double x) { return x; }
inline Complex conjugate(Complex x) { return std::conj(x); }

// x^H y
double innerProduct(const double* x, const double* y, Index count);
Complex innerProduct(const Complex* x, const Complex* y, Index count);

// y += a x
void addMultiple(double* y, double a, const double* x, Index count);
void addMultiple(Complex* y, Complex a, const Complex* x, Index count);

Matrix<double> adjoint(const Matrix<double>& a);
Matrix<Complex> adjoint(const Matrix<Complex>& a);

Matrix<Complex> product(const Matrix<Complex>& a, const Matrix<Complex>& b);

// a a^H
Matrix<Complex> outerGram(const Matrix<Complex>& a);

// A matrix from, and into, consecutive planes of real numbers: one for a real matrix, and the real then the imaginary
// part for a complex one. The entries are multiplied by `scale` on the way.
template <typename Scalar>
Matrix<Scalar> fromPlanes(const double* planes, Index rows, Index cols, double scale = 1);
void toPlanes(double* planes, const Matrix<double>& a, double scale = 1);
void toPlanes(double* planes, const Matrix<Complex>& a, double scale = 1);

}  // namespace dtnn
