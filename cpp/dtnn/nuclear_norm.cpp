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
        system_(rank, rank),
        sizes_(rank),
        scales_(rank) {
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
    factorSystem(threshold);
    solveCholeskyRight(left_, system_);

    // V^T = (U (U^T U + t I)^-1)^T M
    multiply(system_, left_.transpose(), left_);
    sizes_ = system_.diagonal();
    factorSystem(threshold);
    solveCholeskyRight(solved_ = left_, system_);
    multiply(right, solved_.transpose(), target);

    multiply(target, left_, right);
    norms_(atom) = balance(right);
  }

  [[nodiscard]] double total() const override { return norms_.sum(); }

 private:
  // The relative ridge keeps the system definite in float32 once the threshold has fallen below its rounding.
  void factorSystem(float threshold) {
    system_.diagonal() *= 1 + 4e-6F;
    factorCholesky(system_, threshold);
  }

  // Rescales each column of V to the norm of its partner in U. That leaves Z as it is and lowers the penalty, which
  // it returns; the regressions alone would get there only at a rate of threshold / singular value.
  double balance(Eigen::Map<Matrix<float>>& right) {
    const Index rank = right.rows();
    float* const scales = scales_.data();
    scales_.setConstant(1e-30F);
    for (Index j = 0; j < right.cols(); ++j) {
      simd::forEach<float>(rank, [=, v = &right(0, j)](auto at) { at(scales, at(scales) + at(v) * at(v)); });
    }
    double penalty = 0;
    for (Index i = 0; i < rank; ++i) {
      const float ratio = std::sqrt(sizes_(i) / scales[i]);
      penalty += ratio * scales[i];
      scales[i] = std::sqrt(ratio);
    }
    for (Index j = 0; j < right.cols(); ++j) {
      simd::forEach<float>(rank, [=, v = &right(0, j)](auto at) { at(v, at(v) * at(scales)); });
    }
    return penalty;
  }

  static constexpr float kFirstSize = 0.3F;
  static constexpr float kLeastSize = 1e-4F;

  Shape shape_;
  Matrix<float> seedling_;  // a random V^T with rows of about unit norm
  Matrix<float> rights_;    // each column is the V^T (rank x cols) of one slice
  Vector<double> norms_;    // of each slice
  Matrix<float> left_;      // U
  Matrix<float> solved_;    // U (U^T U + t I)^-1
  Matrix<float> system_;    // a Gram matrix, then its Cholesky factor
  Vector<float> sizes_;     // the squared norm of each column of U
  Vector<float> scales_;    // scratch of balance
};

}  // namespace

std::unique_ptr<Penalty<double>> exactNuclearNorm(Shape codes) { return std::make_unique<ExactNuclearNorm>(codes); }

std::unique_ptr<Penalty<float>> factoredNuclearNorm(Shape codes, Index rank, Random& random) {
  return std::make_unique<FactoredNuclearNorm>(codes, std::min({rank, codes.rows, codes.cols}), random);
}

}  // namespace dtnn
