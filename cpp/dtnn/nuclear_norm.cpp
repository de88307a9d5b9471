#include <cmath>

#include "dtnn/penalty.h"
#include "kernels/multiply.h"
#include "kernels/vector.h"
#include "linalg/cholesky.h"
#include "linalg/threshold.h"

namespace dtnn {
namespace {

class ExactNuclearNorm final : public Penalty<double> {
 public:
  explicit ExactNuclearNorm(Shape codes) : shape_(codes), norms_(codes.depth) {}

  void shrink(Index atom, double* slice, const double* /*previous*/, double threshold) override {
    norms_(atom) = thresholdSingularValues({slice, shape_.rows, shape_.cols}, threshold);
  }

  [[nodiscard]] double total() const override { return norms_.sum(); }

 private:
  Shape shape_;
  Vector<double> norms_;  // of each slice
};

class FactoredNuclearNorm final : public Penalty<float> {
 public:
  FactoredNuclearNorm(Shape codes, Index rank, Random& random)
      : shape_(codes),
        seedling_(random.normal<float>(rank, codes.cols) / std::sqrt(static_cast<float>(codes.cols))),
        rights_(seedling_.size(), codes.depth),
        norms_(codes.depth),
        left_(codes.rows, rank),
        solved_(codes.rows, rank),
        system_(rank, rank) {
    for (Index atom = 0; atom < codes.depth; ++atom)
      rights_.col(atom) = kFirstSize * reshaped(seedling_, seedling_.size(), 1);
  }

  void shrink(Index atom, float* slice, const float* /*previous*/, float threshold) override {
    Eigen::Map<Matrix<float>> target(slice, shape_.rows, shape_.cols);
    auto right = reshaped(rights_.col(atom), left_.cols(), shape_.cols);
    // A direction under the threshold decays geometrically. This keeps it out of the subnormal range, which is slow
    // and which wasm cannot flush, and lets it grow back when the threshold has fallen.
    addScaled(right.data(), kLeastSize, seedling_.data(), right.size());

    // U = M V (V^T V + t I)^-1
    multiply(left_, target, right.transpose());
    multiply(system_, right, right.transpose());
    factorCholesky(system_, threshold);
    solveCholeskyRight(left_, system_);

    // V^T = (U (U^T U + t I)^-1)^T M
    multiply(system_, left_.transpose(), left_);
    const double leftNorm = system_.trace();
    factorCholesky(system_, threshold);
    solveCholeskyRight(solved_ = left_, system_);
    multiply(right, solved_.transpose(), target);

    multiply(target, left_, right);
    norms_(atom) = (leftNorm + squaredNorm(right)) / 2;
  }

  [[nodiscard]] double total() const override { return norms_.sum(); }

 private:
  static constexpr float kFirstSize = 0.3F;
  static constexpr float kLeastSize = 1e-4F;

  Shape shape_;
  Matrix<float> seedling_;  // a random V^T with rows of about unit norm
  Matrix<float> rights_;    // each column is the V^T (rank x cols) of one slice
  Vector<double> norms_;    // of each slice
  Matrix<float> left_;      // U
  Matrix<float> solved_;    // U (U^T U + t I)^-1
  Matrix<float> system_;    // a Gram matrix, then its Cholesky factor
};

}  // namespace

std::unique_ptr<Penalty<double>> exactNuclearNorm(Shape codes) { return std::make_unique<ExactNuclearNorm>(codes); }

std::unique_ptr<Penalty<float>> factoredNuclearNorm(Shape codes, Index rank, Random& random) {
  return std::make_unique<FactoredNuclearNorm>(codes, std::min({rank, codes.rows, codes.cols}), random);
}

}  // namespace dtnn
