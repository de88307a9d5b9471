#include <algorithm>
#include <cmath>

#include "dtnn/penalty.h"

namespace dtnn {
namespace {

template <typename T>
class EntrySparsity final : public Penalty<T> {
 public:
  explicit EntrySparsity(Shape codes)
      : pixels_(codes.pixels()), weight_(1 / std::sqrt(static_cast<T>(codes.depth))), norms_(codes.depth) {}

  void shrink(Index atom, T* slice, const T* /*previous*/, T threshold) override {
    double norm = 0;
    for (Index p = 0; p < pixels_; ++p) {
      slice[p] -= std::clamp(slice[p], -weight_ * threshold, weight_ * threshold);
      norm += std::abs(slice[p]);
    }
    norms_(atom) = norm;
  }

  [[nodiscard]] double total() const override { return weight_ * norms_.sum(); }

 private:
  Index pixels_;
  T weight_;
  Vector<double> norms_;  // of each slice
};

// A tube's norm couples the slices. Each step minimises the quadratic that touches the norm at the current tube and
// lies above it elsewhere, so the objective still falls.
template <typename T>
class TubeSparsity final : public Penalty<T> {
 public:
  explicit TubeSparsity(const Matrix<T>& codes) : squares_(codes.template cast<double>().rowwise().squaredNorm()) {}

  void shrink(Index /*atom*/, T* slice, const T* previous, T threshold) override {
    for (Index p = 0; p < squares_.size(); ++p) {
      const double norm = std::sqrt(squares_(p)) + kLeastNorm;
      slice[p] = static_cast<T>(slice[p] * norm / (norm + threshold));
      const double growth = static_cast<double>(slice[p]) * slice[p] - static_cast<double>(previous[p]) * previous[p];
      squares_(p) = std::max(0.0, squares_(p) + growth);
    }
  }

  [[nodiscard]] double total() const override { return squares_.cwiseSqrt().sum(); }

 private:
  static constexpr double kLeastNorm = 1e-10;  // a tube that has reached zero could not grow again

  Vector<double> squares_;  // the squared norm of each tube
};

}  // namespace

template <typename T>
std::unique_ptr<Penalty<T>> entrySparsity(Shape codes) {
  return std::make_unique<EntrySparsity<T>>(codes);
}

template <typename T>
std::unique_ptr<Penalty<T>> tubeSparsity(const Matrix<T>& codes) {
  return std::make_unique<TubeSparsity<T>>(codes);
}

template std::unique_ptr<Penalty<float>> entrySparsity(Shape);
template std::unique_ptr<Penalty<double>> entrySparsity(Shape);
template std::unique_ptr<Penalty<float>> tubeSparsity(const Matrix<float>&);
template std::unique_ptr<Penalty<double>> tubeSparsity(const Matrix<double>&);

}  // namespace dtnn
