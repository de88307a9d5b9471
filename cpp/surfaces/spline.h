// Harmonic and biharmonic filling of one plane, to convergence even in wide holes.
#pragma once

#include <vector>

#include "kernels/laplacian.h"
#include "linalg/conjugate_gradient.h"

namespace dtnn {

enum class Bending { kMembrane, kPlate };

// The weights of the edges of L: down, across, and along the two diagonals.
using Tensions = std::array<float, 4>;
constexpr std::array<Direction, 4> kTensionDirections{{{1, 0, 0}, {0, 1, 0}, {1, 1, 0}, {-1, 1, 0}}};
constexpr Tensions kEvenTensions{1, 1, 0, 0};

// Minimises x^T L x (a membrane) or |L x|^2 (a plate) over the gaps of planes that all have the same ones.
//
// Conjugate gradients alone would move the middle of a hole one pixel a step. The preconditioner adds smooth bumps of
// every size that fit in the gaps, each scaled by its own stiffness, which makes the steps nearly independent of the
// hole's width.
class Spline final : private Quadratic {
 public:
  // `gaps` is rows x cols, with 1 in the gaps and 0 elsewhere.
  Spline(const Matrix<float>& gaps, Bending bending, const Tensions& tensions);

  // Starts from what the gaps of `plane` hold.
  void fill(Matrix<float>& plane, Stopping stopping);

 private:
  void apply(Matrix<float>& out, const Matrix<float>& in) override;
  const Matrix<float>& precondition(const Matrix<float>& gradient) override;

  struct Level {
    Matrix<float> scale;  // of each bump; 0 where it does not fit
    Matrix<float> work;
  };

  Bending bending_;
  Laplacian laplacian_;
  Matrix<float> gaps_;
  std::vector<Level> levels_;
};

// The same for a plane whose gaps hold nothing yet. Only the box around them is worked on.
void fillPlane(Eigen::Map<Matrix<float>> plane, Eigen::Map<const Matrix<float>> gaps, Bending bending,
               Stopping stopping, float fallback, const Tensions& tensions = kEvenTensions);

}  // namespace dtnn
