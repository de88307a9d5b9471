#pragma once

#include <array>
#include <cstdint>

#include "baselines/iteration.h"
#include "baselines/masked_sums.h"

namespace dtnn {

// Bayesian CP factorisation (Zhao, Zhang and Cichocki, 2015), by variational Bayes.
//
// An observed entry is a sum of rank-one components plus Gaussian noise. The three factors of a component share one
// prior precision, which is learned; where it grows without bound the component dies, and that determines the rank.
// The observations outlive it.
class Bcpf final : public IterativeMethod {
 public:
  Bcpf(const Observations& observations, Index rank, std::uint64_t seed);

  double step() override;
  [[nodiscard]] const Matrix<double>& estimate() const override { return estimate_; }

  // The number of components that are left.
  [[nodiscard]] Index rank() const { return priorPrecisions_.size(); }

 private:
  [[nodiscard]] Matrix<double> correlate(int axis) const;
  double updateFactor(int axis);
  bool updateNoise(double squaredError);
  void mergeTwins();
  void addComponent(int axis, Index to, double weight, Index from);
  void updatePriors();
  void prune();
  double reconstruct();

  const Observations& observations_;
  std::array<MaskedSums, 3> maskedSums_;
  Matrix<double> known_;                   // the observations over scale_, with 0 in the gaps
  double scale_;                           // their root mean square
  double count_ = 0;                       // their number
  std::array<Matrix<double>, 3> means_;    // length x rank: the posterior mean of each row a of a factor
  std::array<Matrix<double>, 3> moments_;  // a column for each row: the upper triangle of E[a a^T], padded with zeros
  Vector<double> priorPrecisions_;         // lambda, one for each component
  double noisePrecision_;                  // tau
  Matrix<double> estimate_;
  std::size_t iteration_ = 0;
  std::array<Index, 10> recentRanks_{};  // a ring buffer
};

}  // namespace dtnn
