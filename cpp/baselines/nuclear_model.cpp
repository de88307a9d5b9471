#include "baselines/nuclear_model.h"

#include <cmath>
#include <utility>

#include "algebra/complex.h"
#include "kernels/multiply.h"
#include "kernels/vector.h"
#include "support/fail.h"

namespace dtnn {
namespace {

// Three copies of the tensor, each over sqrt(3). The second has its frontal slices transposed, so that every
// unfolding is a plain column-major matrix: n1 x (n2 n3), n2 x (n1 n3) and (n1 n2) x n3.
class Copies final : public Transform {
 public:
  explicit Copies(Shape shape) : Transform(3 * shape.depth, 0), shape_(shape) {}

  void apply(Matrix<double>& coefficients, const Matrix<double>& tubes) const override {
    forEachEntry([to = coefficients.data(), from = tubes.data()](Index entry, Index second, Index third) {
      to[entry] = to[second] = to[third] = kShare * from[entry];
    });
  }

  void applyTransposed(Matrix<double>& tubes, const Matrix<double>& coefficients) const override {
    forEachEntry([to = tubes.data(), from = coefficients.data()](Index entry, Index second, Index third) {
      to[entry] = kShare * (from[entry] + from[second] + from[third]);
    });
  }

 private:
  static constexpr double kShare = 0.57735026918962576451;

  // Calls body with the positions of an entry in the three copies.
  template <typename Body>
  void forEachEntry(Body body) const {
    const Index size = shape_.size();
    for (Index slice = 0, entry = 0; slice < size; slice += shape_.pixels()) {
      for (Index j = 0; j < shape_.cols; ++j) {
        for (Index i = 0; i < shape_.rows; ++i, ++entry)
          body(entry, size + slice + i * shape_.cols + j, 2 * size + entry);
      }
    }
  }

  Shape shape_;
};

}  // namespace

NuclearModel transformedSlices(Shape shape, std::unique_ptr<Transform> transform) {
  std::vector<NuclearModel::Term> terms(transform->slices - transform->pairs, {shape.rows, shape.cols, 1, false});
  // A pair stands for two conjugate slices, each of 1 / sqrt(2) times its size.
  for (Index pair = 1; pair <= transform->pairs; ++pair) terms[pair] = {shape.rows, shape.cols, std::sqrt(2.0), true};
  return {std::move(transform), std::move(terms), {}};
}

NuclearModel transformedSlices(Shape shape, Matrix<double> matrix) {
  const double largest = matrix.cwiseAbs().maxCoeff();
  require(largest > 0, "The transform is all zeros.");
  matrix /= largest;  // the minimiser is the same at any scale
  Matrix<double> normal = gram(matrix);
  NuclearModel model = transformedSlices(shape, matrixTransform(std::move(matrix)));
  model.normal = std::move(normal);
  return model;
}

NuclearModel unfoldings(Shape shape, const std::array<double, 3>& weights) {
  return {std::make_unique<Copies>(shape),
          {{shape.rows, shape.cols * shape.depth, weights[0], false},
           {shape.cols, shape.rows * shape.depth, weights[1], false},
           {shape.pixels(), shape.depth, weights[2], false}},
          {}};
}

}  // namespace dtnn
