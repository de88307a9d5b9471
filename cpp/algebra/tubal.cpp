#include "algebra/tubal.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "algebra/svd.h"
#include "kernels/multiply.h"
#include "kernels/vector.h"
#include "linalg/cholesky.h"
#include "support/fail.h"

namespace dtnn {
namespace {

// Beyond this, a trip through the transform and back leaves fewer than four digits.
constexpr double kLargestCondition = 1e12;

// A matrix whose condition number is this near to 1 is a multiple of an orthogonal one, but for rounding.
constexpr double kOrthogonal = 1 + 1e-13;

template <typename Scalar>
Matrix<Scalar> sliceOf(const Tensor& a, Index slice, double gain) {
  return fromPlanes<Scalar>(a.slices.col(slice).data(), a.rows, a.cols, gain);
}

template <typename Scalar>
void setSlice(Tensor& a, Index slice, const Matrix<Scalar>& matrix, double gain) {
  toPlanes(a.slices.col(slice).data(), matrix, 1 / gain);
}

}  // namespace

Tensor faceProduct(const Tensor& a, const Tensor& b) {
  Tensor c(a.rows, b.cols, a.slices.cols());
  for (Index k = 0; k < c.slices.cols(); ++k) {
    multiply(reshaped(c.slices.col(k), c.rows, c.cols), reshaped(a.slices.col(k), a.rows, a.cols),
             reshaped(b.slices.col(k), b.rows, b.cols));
  }
  return c;
}

TubalAlgebra TubalAlgebra::fourier(Index depth) {
  return {fourierTransform(depth), std::sqrt(static_cast<double>(depth))};
}

TubalAlgebra TubalAlgebra::cosine(Index depth) { return {cosineTransform(depth), 1}; }

TubalAlgebra TubalAlgebra::ofMatrix(const Matrix<double>& matrix) {
  Svd<double> parts = dtnn::svd(matrix, matrix.rows());
  const double largest = parts.values(0);
  const double smallest = parts.values(matrix.rows() - 1);
  require(smallest > largest / kLargestCondition, "The transform is singular, or too nearly so to be inverted.");
  const double gain = std::sqrt(largest) * std::sqrt(smallest);
  const Matrix<double> scaled = matrix / gain;
  TubalAlgebra algebra(matrixTransform(scaled), gain);
  if (largest <= kOrthogonal * smallest) return algebra;

  for (Index j = 0; j < matrix.cols(); ++j) parts.right.col(j) *= gain / parts.values(j);
  algebra.matrix_ = scaled;
  algebra.inverse_ = dtnn::product(parts.right, parts.left.transpose());
  algebra.condition_ = largest / smallest;
  return algebra;
}

void TubalAlgebra::toCoefficients(Matrix<double>& slices) const {
  Matrix<double> result(slices.rows(), slices.cols());
  transform_->apply(result, slices);
  slices.swap(result);
}

void TubalAlgebra::toTubes(Matrix<double>& slices) const {
  Matrix<double> result(slices.rows(), slices.cols());
  if (inverse_.size() > 0) {
    multiply(result, slices, inverse_.transpose());
  } else {
    transform_->applyTransposed(result, slices);
  }
  slices.swap(result);
}

template <typename Body>
void TubalAlgebra::forEachSlice(Body body) const {
  for (Index slice = 0; slice < transform_->slices; ++slice) {
    if (transform_->startsPair(slice)) {
      body(Complex{}, slice++, gain_ / std::sqrt(2.0));
    } else {
      body(double{}, slice, gain_);
    }
  }
}

Tensor TubalAlgebra::product(Tensor a, Tensor b) const {
  toCoefficients(a.slices);
  toCoefficients(b.slices);
  Tensor c(a.rows, b.cols, transform_->slices);
  forEachSlice([&](auto zero, Index slice, double gain) {
    using Scalar = decltype(zero);
    setSlice(c, slice, dtnn::product(sliceOf<Scalar>(a, slice, gain), sliceOf<Scalar>(b, slice, gain)), gain);
  });
  toTubes(c.slices);
  return c;
}

Matrix<double> TubalAlgebra::unitTube() const {
  Matrix<double> tube = zeros<double>(1, transform_->slices);
  forEachSlice([&](auto /*zero*/, Index slice, double gain) { tube(slice) = 1 / gain; });
  toTubes(tube);
  return tube;
}

TensorSvd TubalAlgebra::svd(Tensor a, Index vectors) const {
  const Index depth = transform_->slices;
  const Matrix<double> blank = zeros<double>(std::min(a.rows, a.cols), depth);
  TensorSvd result{
      {a.rows, std::min(a.rows, vectors), depth}, blank, {a.cols, std::min(a.cols, vectors), depth}, blank};
  toCoefficients(a.slices);
  forEachSlice([&](auto zero, Index slice, double gain) {
    const auto parts = dtnn::svd(sliceOf<decltype(zero)>(a, slice, gain), vectors);
    setSlice(result.left, slice, parts.left, gain);
    setSlice(result.right, slice, parts.right, gain);
    const Index frequency = transform_->frequency(slice);
    const Index mirror = transform_->startsPair(slice) ? depth - frequency : frequency;
    for (Index i = 0; i < parts.values.size(); ++i) {
      result.diagonal(i, slice) = parts.values(i) / gain;
      result.values(i, frequency) = result.values(i, mirror) = parts.values(i);
    }
  });
  toTubes(result.left.slices);
  toTubes(result.diagonal);
  toTubes(result.right.slices);
  return result;
}

void TubalAlgebra::thresholdSlices(Tensor& coefficients, double threshold) const {
  forEachSlice([&](auto zero, Index slice, double gain) {
    auto parts =
        dtnn::svd(sliceOf<decltype(zero)>(coefficients, slice, gain), std::min(coefficients.rows, coefficients.cols));
    for (Index j = 0; j < parts.values.size(); ++j) parts.left.col(j) *= std::max(parts.values(j) - threshold, 0.0);
    setSlice(coefficients, slice, dtnn::product(parts.left, adjoint(parts.right)), gain);
  });
}

Tensor TubalAlgebra::proximal(Tensor a, double weight) const {
  if (matrix_.size() > 0) {
    iterateProximal(a, weight);
    return a;
  }
  // The transform multiplies squared distances by gain^2, and the threshold with them.
  toCoefficients(a.slices);
  thresholdSlices(a, weight * gain_ * gain_);
  toTubes(a.slices);
  return a;
}

// Thresholding is the proximal operator only under an orthogonal transform. Otherwise this runs ADMM on z = M x,
// which converges linearly, in a number of steps proportional to the condition number. The scaling of M makes 1 the
// best penalty.
void TubalAlgebra::iterateProximal(Tensor& a, double weight) const {
  constexpr double kTolerance = 1e-12;
  constexpr double kRelaxation = 1.8;
  require(condition_ <= 1e4, "The proximal operator needs a transform whose condition number is at most 10000.");
  const double scale = a.slices.cwiseAbs().maxCoeff();
  if (scale == 0) return;
  const Matrix<double> given = a.slices / scale;
  const double bound = kTolerance * kTolerance * condition_ * squaredNorm(given);
  Matrix<double> system = gram(matrix_);
  factorCholesky(system, 1.0);

  Matrix<double> state = dtnn::product(given, matrix_.transpose());  // M x plus the scaled multiplier
  Tensor low(a.rows, a.cols, state);
  for (auto steps = static_cast<Index>(100 * (condition_ + 1)); steps > 0; --steps) {
    low.slices = state;
    thresholdSlices(low, weight / scale * gain_ * gain_);
    a.slices = given;
    multiply(a.slices, low.slices, matrix_, 2, 1);
    multiply(a.slices, state, matrix_, -1, 1);
    solveCholeskyRight(a.slices, system);

    Matrix<double>& gap = low.slices;
    multiply(gap, a.slices, matrix_.transpose(), 1, -1);
    addMultiple(state.data(), kRelaxation, gap.data(), gap.size());
    if (squaredNorm(gap) <= bound) {
      a.slices *= scale;
      return;
    }
  }
  fail(Failure::kNumerical, "The proximal operator did not converge.");
}

}  // namespace dtnn
