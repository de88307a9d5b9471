// Each kernel beside plain Eigen, as tasks of a second wasm file that only the tests and the benchmark load.
#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <Eigen/SVD>

#include "estimators/tube_preconditioner.h"
#include "harness/compare.h"
#include "kernels/laplacian.h"
#include "kernels/multiply.h"
#include "kernels/vector.h"
#include "linalg/cholesky.h"
#include "linalg/symmetric_eigen.h"
#include "linalg/threshold.h"
#include "support/random.h"

namespace dtnn {
namespace {

template <typename T>
void compareMultiply() {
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
void compareGram() {
  const Shape shape = job::shape();
  const Matrix<T> a = Random(1).uniform<T>(shape.rows, shape.cols);
  Matrix<T> c;
  compare([&] { c.noalias() = a.transpose() * a; }, [&] { c = gram(a); });
  job::output("result", c);
}

template <typename T>
void compareCholesky() {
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
void compareEigen() {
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
void compareVector() {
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

// Twelve independent chains that never touch memory, with as many products as sums: 16 packs, or 64 float32 operations,
// a turn. Products take longer, so they have more of the chains.
[[gnu::noinline]] simd::Pack<float> spinRegisters(simd::Pack<float> factor, Index turns) {
  simd::Pack<float> chains[12];
  for (int i = 0; i < 12; ++i) chains[i] = factor + static_cast<float>(i);
#pragma GCC unroll 4
  for (; turns > 0; --turns) {
    for (int i = 0; i < 8; ++i) {
      chains[i] *= factor;
      chains[8 + i % 4] += factor;
    }
  }
  for (int i = 1; i < 12; ++i) chains[0] += chains[i];
  return chains[0];
}

}  // namespace

DTNN_TASK(multiply) { job::flag("double") ? compareMultiply<double>() : compareMultiply<float>(); }
DTNN_TASK(gram) { job::flag("double") ? compareGram<double>() : compareGram<float>(); }
DTNN_TASK(cholesky) { job::flag("double") ? compareCholesky<double>() : compareCholesky<float>(); }
DTNN_TASK(eigen) { job::flag("double") ? compareEigen<double>() : compareEigen<float>(); }
DTNN_TASK(vector) { job::flag("double") ? compareVector<double>() : compareVector<float>(); }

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

// A polynomial of the Laplacian, with an edge in each of the 13 directions, against the same of its dense matrix.
DTNN_TASK(stencil) {
  const Shape shape = job::shape();
  Laplacian laplacian(shape, 1);
  Matrix<float> dense = Matrix<float>::Zero(job::flag("plain") ? shape.size() : 0, shape.size());
  for (int d = 14; d < 14 + job::integer("directions"); ++d) {
    const Direction step{d % 3 - 1, d / 3 % 3 - 1, d / 9 - 1};
    const float weight = 1 / static_cast<float>(d);
    laplacian.connect(step, weight);
    for (Index p = 0; p < dense.rows(); ++p) {
      const Shape to{p % shape.rows + step[0], p / shape.rows % shape.cols + step[1], p / shape.pixels() + step[2]};
      if (to.rows < 0 || to.rows == shape.rows || to.cols < 0 || to.cols == shape.cols || to.depth == shape.depth)
        continue;
      const Index q = to.rows + shape.rows * (to.cols + shape.cols * to.depth);
      dense(p, p) += weight;
      dense(q, q) += weight;
      dense(p, q) = dense(q, p) = -weight;
    }
  }
  const Matrix<float> x = Random(1).uniform<float>(shape.size(), 1);
  Matrix<float> y(shape.size(), 1);
  compare([&] { y = x + dense * (2 * x + 3 * (dense * x)); },
          [&] {
            laplacian.applyPolynomial(y.data(), x.data(), {1, 2, 3});
          });
  job::output("result", y);
}

// The solves side by side in SIMD lanes, against a dense solve for each tube.
DTNN_TASK(precondition) {
  const Index pixels = job::shape().rows;
  const Index depth = job::shape().cols;
  Random random(1);
  const Matrix<float> gaps = random.uniform<float>(pixels, depth).array().round();
  const Matrix<float> gradient = gaps.cwiseProduct(random.uniform<float>(pixels, depth));
  const Vector<float> stiffness =
      0.1F + 0.8F * random.uniform<float>(std::min(depth, TubePreconditioner::kRank), 1).array();
  const Matrix<float> basis =
      symmetricEigen(gram(random.normal<float>(depth, depth))).vectors.leftCols(stiffness.size());
  Matrix<float> result(pixels, depth);
  compare(
      [&] {
        const Matrix<float> softening = basis * (1 - stiffness.array()).matrix().asDiagonal() * basis.transpose();
        for (Index p = 0; p < pixels; ++p) {
          Matrix<float> system = -softening.cwiseProduct(gaps.row(p).transpose() * gaps.row(p));
          system.diagonal().array() += 1;
          result.row(p) = 2 * system.llt().solve(Matrix<float>(gradient.row(p).transpose())).transpose();
        }
      },
      [&] {
        TubePreconditioner preconditioner(gaps);
        preconditioner.factor(basis, stiffness);
        result = preconditioner.solve(gradient, Vector<float>::Constant(pixels, 2));
      });
  job::output("result", result);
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
