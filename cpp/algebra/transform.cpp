#include "algebra/transform.h"

#include <cmath>
#include <utility>

#include "algebra/fft.h"
#include "kernels/multiply.h"

namespace dtnn {
namespace {

// Up to this length, one matrix product over all tubes is faster than an FFT of each.
constexpr Index kLongestDense = 512;

class Dense final : public Transform {
 public:
  Dense(Matrix<double> matrix, Index pairs) : Transform(matrix.rows(), pairs), matrix_(std::move(matrix)) {}

  void apply(Matrix<double>& coefficients, const Matrix<double>& tubes) const override {
    multiply(coefficients, tubes, matrix_.transpose());
  }

  void applyTransposed(Matrix<double>& tubes, const Matrix<double>& coefficients) const override {
    multiply(tubes, coefficients, matrix_);
  }

 private:
  Matrix<double> matrix_;
};

// Coefficient s of a tube is Re(phase_s y_f), where y is the tube's spectrum and f is the frequency of slice s.
class Sinusoids final : public Transform {
 public:
  Sinusoids(Vector<Complex> phases, Index period, Index pairs)
      : Transform(phases.size(), pairs), phases_(std::move(phases)), fft_(slices, period) {}

  void apply(Matrix<double>& coefficients, const Matrix<double>& tubes) const override {
    Vector<Complex> spectrum(slices);
    for (Index pixel = 0; pixel < tubes.rows(); ++pixel) {
      for (Index k = 0; k < slices; ++k) spectrum(k) = tubes(pixel, k);
      fft_.apply(spectrum);
      for (Index s = 0; s < slices; ++s) coefficients(pixel, s) = (phases_(s) * spectrum(frequency(s))).real();
    }
  }

  void applyTransposed(Matrix<double>& tubes, const Matrix<double>& coefficients) const override {
    Vector<Complex> spectrum(slices);
    for (Index pixel = 0; pixel < tubes.rows(); ++pixel) {
      spectrum.setZero();
      for (Index s = 0; s < slices; ++s) spectrum(frequency(s)) += phases_(s) * coefficients(pixel, s);
      fft_.apply(spectrum);
      for (Index k = 0; k < slices; ++k) tubes(pixel, k) = spectrum(k).real();
    }
  }

 private:
  Vector<Complex> phases_;
  Fft fft_;
};

std::unique_ptr<Transform> sinusoids(Vector<Complex> phases, Index period, Index pairs) {
  const Index depth = phases.size();
  auto fast = std::make_unique<Sinusoids>(std::move(phases), period, pairs);
  if (depth > kLongestDense) return fast;
  Matrix<double> matrix(depth, depth);
  fast->applyTransposed(matrix, Matrix<double>::Identity(depth, depth));
  return std::make_unique<Dense>(std::move(matrix), pairs);
}

}  // namespace

std::unique_ptr<Transform> fourierTransform(Index depth) {
  const Index pairs = (depth - 1) / 2;
  const auto length = static_cast<double>(depth);
  Vector<Complex> phases = Vector<Complex>::Constant(depth, std::sqrt(1 / length));
  for (Index pair = 0; pair < pairs; ++pair) {
    phases(2 * pair + 1) = std::sqrt(2 / length);
    phases(2 * pair + 2) = {0, -std::sqrt(2 / length)};
  }
  return sinusoids(std::move(phases), depth, pairs);
}

std::unique_ptr<Transform> cosineTransform(Index depth) {
  const auto length = static_cast<double>(depth);
  Vector<Complex> phases(depth);
  for (Index k = 0; k < depth; ++k) {
    phases(k) = std::sqrt((k == 0 ? 1 : 2) / length) * clockwise(static_cast<double>(k) / (4 * length));
  }
  return sinusoids(std::move(phases), 2 * depth, 0);
}

std::unique_ptr<Transform> matrixTransform(Matrix<double> matrix) {
  return std::make_unique<Dense>(std::move(matrix), 0);
}

}  // namespace dtnn
