#pragma once

#include "baselines/iteration.h"
#include "baselines/nuclear_model.h"

namespace dtnn {

// How the penalty beta moves. Its inverse is the threshold of the singular values.
struct Schedule {
  double firstThreshold;  // in units of a typical singular value of the start
  double growth;          // of beta, in each iteration whose primal residual exceeds `balance` times the dual one
  double balance;
  double relaxation;  // from 1 to 2
};

// The paper's for TNN and DCTNN: beta grows from a small value by 1.2 a step. It pauses only if the iterates would
// otherwise freeze short of the minimum.
constexpr Schedule kContinuation{4, 1.2, 0.02, 1};

// Where each entry is in several terms, ADMM is slower, and needs beta to settle at a moderate value.
constexpr Schedule kBalanced{1, 1.3, 0.2, 1.6};

// Minimises a model's sum of nuclear norms over the tensors that agree with the observations, by ADMM
// on Z = A X. The observations outlive it.
class NuclearCompletion final : public IterativeMethod {
 public:
  NuclearCompletion(const Observations& observations, NuclearModel model, Schedule schedule);

  double step() override;
  [[nodiscard]] const Matrix<double>& estimate() const override { return estimate_; }

 private:
  double shrinkTerms();
  double fitGaps();
  void solveNormalEquations(Matrix<double>& target) const;

  const Observations& observations_;
  NuclearModel model_;
  Schedule schedule_;
  Matrix<double> estimate_;    // X
  Matrix<double> image_;       // A X
  Matrix<double> multiplier_;  // the Lagrange multiplier over beta; within a step, what A X is fitted to
  Matrix<double> scratch_;     // the size of X, which no term exceeds
  double threshold_;           // 1 / beta
  double radius_;              // the largest Frobenius norm of a subgradient of the objective
};

}  // namespace dtnn
