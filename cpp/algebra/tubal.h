// The t-product algebra: tensors multiply, slice by slice, as matrices after an invertible transform of their tubes.
#pragma once

#include <memory>

#include "algebra/complex.h"
#include "algebra/transform.h"

namespace dtnn {

struct Tensor {
  Index rows;
  Index cols;
  Matrix<double> slices;  // (rows cols) x depth

  Tensor(Index rows, Index cols, Matrix<double> slices) : rows(rows), cols(cols), slices(std::move(slices)) {}
  Tensor(Index rows, Index cols, Index depth) : rows(rows), cols(cols), slices(rows * cols, depth) {}
};

// a = left * diagonal * right^H
struct TensorSvd {
  Tensor left;
  Matrix<double> diagonal;  // min(rows, cols) x depth: the singular tubes
  Tensor right;
  Matrix<double> values;  // min(rows, cols) x depth: the singular values of each transformed slice
};

// Each frontal slice of a times the same slice of b.
Tensor faceProduct(const Tensor& a, const Tensor& b);

class TubalAlgebra {
 public:
  // Under the DFT without normalisation, the orthonormal DCT-II, or a square matrix, which must be invertible.
  static TubalAlgebra fourier(Index depth);
  static TubalAlgebra cosine(Index depth);
  static TubalAlgebra ofMatrix(const Matrix<double>& matrix);

  [[nodiscard]] Tensor product(Tensor a, Tensor b) const;

  // 1 x depth: the tube on the diagonal of the identity tensor.
  [[nodiscard]] Matrix<double> unitTube() const;

  // With the first `vectors` lateral slices of each factor, or all that it has.
  [[nodiscard]] TensorSvd svd(Tensor a, Index vectors) const;

  // The x that minimises weight |x|_TNN + |x - a|^2 / 2.
  [[nodiscard]] Tensor proximal(Tensor a, double weight) const;

 private:
  TubalAlgebra(std::unique_ptr<Transform> transform, double gain) : transform_(std::move(transform)), gain_(gain) {}

  void toCoefficients(Matrix<double>& slices) const;
  void toTubes(Matrix<double>& slices) const;

  // Calls body(Scalar{}, slice, gain) for each real slice and each pair. The slice's planes, times gain, are the
  // transformed slice of the algebra.
  template <typename Body>
  void forEachSlice(Body body) const;

  void thresholdSlices(Tensor& coefficients, double threshold) const;
  void iterateProximal(Tensor& a, double weight) const;

  std::unique_ptr<Transform> transform_;
  double gain_;             // the algebra's transform is gain_ times transform_
  Matrix<double> matrix_;   // transform_ where it is not orthonormal, and otherwise empty
  Matrix<double> inverse_;  // of matrix_
  double condition_ = 1;    // of matrix_, which is scaled so that its extreme singular values multiply to 1
};

}  // namespace dtnn
