// Each kernel beside plain Eigen, as tasks of a second wasm file that only the tests and the benchmark load.
// With `plain` a task takes Eigen's path, and it does its work `repeats` times.
#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <Eigen/SVD>

#include "boundary/job.h"
#include "kernels/multiply.h"
#include "kernels/vector.h"
#include "linalg/cholesky.h"
#include "linalg/symmetric_eigen.h"
#include "linalg/threshold.h"
#include "support/random.h"

namespace dtnn {
namespace {

// Out of line, so that V8 can swap in optimised code between repeats.
template <typename Work>
[[gnu::noinline]] void once(Work& work) {
  work();
}

template <typename Plain, typename Tuned>
void compare(Plain plain, Tuned tuned) {
  const bool usePlain = job::flag("plain");
  for (Index left = job::integer("repeats"); left > 0; --left) usePlain ? once(plain) : once(tuned);
}

template <typename T>
void probeMultiply() {
  const auto [m, n, k] = job::shape();
  const bool transposeA = job::flag("transposeA");
  const bool transposeB = job::flag("transposeB");
  const auto beta = static_cast<T>(job::number("beta"));
  Random random(1);
  const Matrix<T> a = transposeA ? random.uniform<T>(k, m) : random.uniform<T>(m, k);
  const Matrix<T> b = transposeB ? random.uniform<T>(n, k) : random.uniform<T>(k, n);
  Matrix<T> c = random.uniform<T>(m, n);
  const auto withFactors = [&](auto use) {
    if (transposeA) return transposeB ? use(a.transpose(), b.transpose()) : use(a.transpose(), b);
    return transposeB ? use(a, b.transpose()) : use(a, b);
  };
  compare(
      [&] { withFactors([&](const auto& left, const auto& right) { (c *= beta).noalias() += T{2} * left * right; }); },
      [&] { withFactors([&](const auto& left, const auto& right) { multiply(c, left, right, 2, beta); }); });
  job::output("result", c);
}

template <typename T>
void probeGram() {
  const Shape shape = job::shape();
  const Matrix<T> a = Random(1).uniform<T>(shape.rows, shape.cols);
  Matrix<T> c;
  compare([&] { c.noalias() = a.transpose() * a; }, [&] { c = gram(a); });
  job::output("result", c);
}

template <typename T>
void probeCholesky() {
  const Shape shape = job::shape();
  Random random(1);
  const Matrix<T> system = gram(random.normal<T>(2 * shape.cols, shape.cols));
  const Matrix<T> given = random.uniform<T>(shape.rows, shape.cols);
  Matrix<T> x;
  compare(
      [&] { x = (system + Matrix<T>::Identity(shape.cols, shape.cols)).llt().solve(given.transpose()).transpose(); },
      [&] {
        Matrix<T> factor = system;
        factorCholesky<T>(factor, 1);
        solveCholeskyRight(x = given, factor);
      });
  job::output("result", x);
}

// The result is V |L| V^T, which does not depend on the signs or the order of the eigenvectors.
template <typename T>
void probeEigen() {
  const Index n = job::shape().rows;
  const Matrix<T> half = Random(1).normal<T>(n, n);
  const Matrix<T> a = half + half.transpose();
  Eigenpairs<T> pairs;
  compare(
      [&] {
        const Eigen::SelfAdjointEigenSolver<Matrix<T>> solver(a);
        pairs = {solver.eigenvalues(), solver.eigenvectors()};
      },
      [&] { pairs = symmetricEigen(a); });
  const Matrix<T> scaled = pairs.vectors * pairs.values.cwiseAbs().asDiagonal();
  job::output("result", product(scaled, pairs.vectors.transpose()));
}

template <typename T>
void probeVector() {
  const Index n = job::shape().rows;
  Matrix<T> pair = Random(1).uniform<T>(n, 2);
  auto x = pair.col(0);
  auto y = pair.col(1);
  const auto c = static_cast<T>(0.6);
  const auto s = static_cast<T>(0.8);
  compare(
      [&] {
        y += static_cast<T>(-x.dot(y) / x.dot(x) / 2) * x;
        pair.applyOnTheRight(0, 1, Eigen::JacobiRotation<T>(c, s));
        y.normalize();
      },
      [&] {
        addScaled(y.data(), static_cast<T>(-dot(x.data(), y.data(), n) / squaredNorm(x) / 2), x.data(), n);
        rotate(x.data(), y.data(), c, s, n);
        addScaled(y.data(), static_cast<T>(1 / std::sqrt(squaredNorm(y)) - 1), y.data(), n);
      });
  job::output("result", pair);
}

// Twelve independent chains, half of products and half of sums, that never touch memory: 48 float32 operations a step.
[[gnu::noinline]] simd::Pack<float> spinRegisters(simd::Pack<float> factor, Index steps) {
  simd::Pack<float> chains[12];
  for (int i = 0; i < 12; ++i) chains[i] = factor + static_cast<float>(i);
  for (; steps > 0; --steps) {
    for (int i = 0; i < 12; i += 2) {
      chains[i] *= factor;
      chains[i + 1] += factor;
    }
  }
  for (int i = 1; i < 12; ++i) chains[0] += chains[i];
  return chains[0];
}

}  // namespace

DTNN_TASK(multiply) { job::flag("double") ? probeMultiply<double>() : probeMultiply<float>(); }
DTNN_TASK(gram) { job::flag("double") ? probeGram<double>() : probeGram<float>(); }
DTNN_TASK(cholesky) { job::flag("double") ? probeCholesky<double>() : probeCholesky<float>(); }
DTNN_TASK(eigen) { job::flag("double") ? probeEigen<double>() : probeEigen<float>(); }
DTNN_TASK(vector) { job::flag("double") ? probeVector<double>() : probeVector<float>(); }

DTNN_TASK(threshold) {
  const Shape shape = job::shape();
  const double threshold = job::number("threshold");
  const Matrix<double> given = Random(1).normal<double>(shape.rows, shape.cols);
  Matrix<double> x;
  compare(
      [&] {
        const Eigen::JacobiSVD<Matrix<double>> svd(given, Eigen::ComputeThinU | Eigen::ComputeThinV);
        const Matrix<double> scaled =
            svd.matrixU() * (svd.singularValues().array() - threshold).max(0).matrix().asDiagonal();
        x = scaled * svd.matrixV().transpose();
      },
      [&] { thresholdSingularValues(reshaped(x = given, shape.rows, shape.cols), threshold); });
  job::output("result", x);
}

DTNN_TASK(peak) {
  const Index steps = job::shape().rows;
  const Matrix<float> ones = job::matrix<float>("ones", 4, 1);
  double sum = 0;
  for (Index left = job::integer("repeats"); left > 0; --left) {
    sum += simd::total(spinRegisters(simd::load(ones.data()), steps + left % 2));
  }
  job::output("result", sum);
}

}  // namespace dtnn
