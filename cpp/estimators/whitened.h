// Learns how the tubes vary together, and smooths each of their components in the plane by as much as it is weak.
//
// With V the leading eigenvectors of X^T L X and L a Laplacian of the plane, the energy is the sum over components
// y = X v of y^T (a + b L + c L^2) y. Each of a, b and c falls as a power of what the component has of that term, so
// that reweighting drives weak components to zero: a smooth relative of low-rank completion. All the components
// beyond V share one set of weights, which keeps the cost of an entry independent of the depth.
#pragma once

#include <array>
#include <vector>

#include "estimators/observed.h"
#include "estimators/smooth.h"
#include "estimators/tube_preconditioner.h"
#include "linalg/conjugate_gradient.h"
#include "support/random.h"

namespace dtnn {

// One reweighting, and the descent that follows it.
struct WhiteningRound {
  Index components;          // that get weights of their own
  float floor;               // added to each component's energy, as a share of their mean
  float power;               // a weight goes as (energy + floor)^-power
  std::array<float, 3> mix;  // how much the terms of order 0, 1 and 2 count
  Stopping stopping;
};

class Whitening final : private Quadratic {
 public:
  Whitening(const Observed<float>& observed, const AxisWeights& weights, Index mostComponents, Random& random);

  // What it has learned, as plain arrays, so that another can go on from there.
  struct State {
    Matrix<float> basis;
    Matrix<float> edgeWeights;  // pixels x 2; a plane too thin for a direction leaves a column unused
  };

  [[nodiscard]] State state() const;
  void restore(const State& state);

  // Returns the share of the energy that the round removed.
  double improve(Matrix<float>& estimate, const WhiteningRound& round);

 private:
  void apply(Matrix<float>& out, const Matrix<float>& in) override;
  const Matrix<float>& precondition(const Matrix<float>& gradient) override;

  void weighComponents(const Matrix<float>& centred, const WhiteningRound& round);
  void weighEdges(const Matrix<float>& centred);
  void preparePreconditioner();

  const Observed<float>& observed_;
  Laplacian plane_;          // L
  std::vector<Edges> even_;  // its edges before any reweighting
  Matrix<float> basis_;      // V, depth x mostComponents, of which the first `active_` are in use
  Index active_ = 0;
  Matrix<float> components_;               // X V
  std::array<float, 3> shared_{};          // a, b and c beyond V
  std::vector<std::array<float, 3>> own_;  // those of each component, less the shared ones
  Vector<float> inverseDiagonal_;          // of the shared operator
  TubePreconditioner preconditioner_;
};

}  // namespace dtnn
