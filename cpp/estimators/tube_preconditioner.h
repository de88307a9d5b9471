#pragma once

#include "support/matrix.h"

namespace dtnn {

// Inverts, over the gaps of each tube by itself, a matrix I - U G U^T that is soft along a few directions U.
//
// Those directions, the strong components of the tubes, are what makes the whitened energy ill-conditioned. By
// Woodbury's identity the inverse is I + U K^-1 U^T, where K = G^-1 - I + U^T diag(observed) U is small. Every tube has
// its own K, and they are factored and solved side by side, one to a SIMD lane.
class TubePreconditioner {
 public:
  static constexpr Index kRank = 8;

  explicit TubePreconditioner(const Matrix<float>& gaps);

  // `stiffness` is 1 - G, in (0, 1), for each of the first columns of `directions`, up to kRank of them.
  void factor(const Matrix<float>& directions, const Vector<float>& stiffness);

  // The solution for each tube of `gradient`, times that pixel's scale.
  const Matrix<float>& solve(const Matrix<float>& gradient, const Vector<float>& scales);

 private:
  const Matrix<float>& gaps_;
  Matrix<float> directions_;  // depth x kRank, padded with zeros
  Matrix<float> factors_;     // for each pixel, L D L^T of K by rows of its lower triangle, with 1 / D on the diagonal
  Matrix<float> loads_;       // pixels x kRank
  Matrix<float> solution_;
};

}  // namespace dtnn
