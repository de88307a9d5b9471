#pragma once

#include <array>
#include <cstdint>

#include "baselines/iteration.h"

namespace dtnn {

struct TrlrfSettings {
  Index rank;     // R, on all three links of the ring
  double lambda;  // the weight of the fit
  std::uint64_t seed;
};

// Tensor ring low-rank factors (Yuan, Li, Mandic, Cao and Zhao, 2019), by ADMM.
//
// Entry (i, j, k) is modelled as trace(G_0[i] G_1[j] G_2[k]), with R x R matrices. It minimises lambda / 2 times the
// squared misfit, plus the nuclear norms of the three unfoldings of each core. Time and memory are least when the
// longest axis is the last. The observations outlive it.
class Trlrf final : public IterativeMethod {
 public:
  Trlrf(const Observations& observations, TrlrfSettings settings);

  double step() override;
  [[nodiscard]] const Matrix<double>& estimate() const override { return estimate_; }

 private:
  // Each matrix is length x R^2, with G[i](a, b) in row i and column a + R b.
  struct Core {
    Matrix<double> entries;                     // G
    std::array<Matrix<double>, 3> copies;       // M, one for each unfolding
    std::array<Matrix<double>, 3> multipliers;  // Y over mu
    Matrix<double> transfer;                    // R^2 x R^2: the sum over i of G[i] (x) G[i]
  };

  [[nodiscard]] Matrix<double> correlateFirst() const;
  [[nodiscard]] Matrix<double> correlateSecond() const;
  void joinFirstTwo();
  void raisePenalty();
  void updateCore(int axis, Matrix<double> correlations);
  void shrinkCopies(Core& core) const;
  void updateTransfer(Core& core) const;

  const Observations& observations_;
  Index rank_;
  double lambda_;
  std::array<Core, 3> cores_;
  Matrix<double> estimate_;  // X
  Matrix<double> target_;    // X, pushed further along its last step
  Matrix<double> links_;     // pixels x R^2: first X G_2, then the products G_0[i] G_1[j], transposed
  Index iteration_ = 0;
  double penalty_ = 1;  // mu, of the augmented Lagrangian
  double lastChange_ = 0;
};

}  // namespace dtnn
