// The convex models: a weighted sum of nuclear norms of matrices that depend linearly on the tensor.
#pragma once

#include <array>
#include <memory>
#include <vector>

#include "algebra/transform.h"

namespace dtnn {

struct NuclearModel {
  // One matrix. The terms lie end to end in the transform's coefficients.
  struct Term {
    Index rows;
    Index cols;
    double weight;
    bool complex;  // a plane of real parts, then one of imaginary parts

    [[nodiscard]] Index size() const { return rows * cols * (complex ? 2 : 1); }
  };

  std::unique_ptr<Transform> transform;  // A
  std::vector<Term> terms;
  Matrix<double> normal;  // A^T A, depth x depth; empty where it is the identity
};

// TNN and DCTNN: the frontal slices after a transform with A^T A = I.
NuclearModel transformedSlices(Shape shape, std::unique_ptr<Transform> transform);

// The same under any matrix that has a column for each frontal slice.
NuclearModel transformedSlices(Shape shape, Matrix<double> matrix);

// HaLRTC: the three unfoldings.
NuclearModel unfoldings(Shape shape, const std::array<double, 3>& weights);

}  // namespace dtnn
