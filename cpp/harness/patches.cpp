// The kernels that work on patches and blocks of pictures, beside their definitions in plain Eigen.
#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <numeric>

#include "harness/compare.h"
#include "kernels/block_spectra.h"
#include "kernels/patch_group.h"
#include "kernels/selection.h"
#include "motion/alignment.h"
#include "support/random.h"

namespace dtnn {
namespace {

constexpr Shape kClip{40, 40, 16};

// Entries x channels. With few levels, many patches tie.
Matrix<float> randomClip(Index channels, float levels, Random& random) {
  return (random.uniform<float>(kClip.size(), channels).array() * levels).floor() / levels;
}

auto patchAt(float* plane, Index position) {
  return Eigen::Map<Matrix<float>, 0, Eigen::OuterStride<>>(plane + position, 8, 8, Eigen::OuterStride<>(kClip.rows));
}

// The windowed cosines and then sines, as columns.
Matrix<float> fourierBasis(Index side) {
  const auto length = static_cast<float>(side);
  const Eigen::ArrayXf phases = Eigen::ArrayXf::LinSpaced(side, 0.5F, length - 0.5F) * (2 * std::acos(-1.0F) / length);
  Matrix<float> basis(side, side);
  for (Index k = 0; k < side / 2; ++k) {
    basis.col(k) = (phases / 2).sin() * (phases * (static_cast<float>(k) + 0.5F)).cos();
    basis.col(k + side / 2) = (phases / 2).sin() * (phases * (static_cast<float>(k) + 0.5F)).sin();
  }
  return basis * 2 / std::sqrt(length);
}

// Weighs the coefficients of one block in that basis, and returns their mean factor.
float weighPlainly(Matrix<float>& coefficients, float floor, float share) {
  const Index half = coefficients.rows() / 2;
  coefficients(half, half) = 0;
  const float lambda = floor + share * coefficients.squaredNorm() / static_cast<float>(coefficients.size());
  float total = 0;
  for (Index j = 0; j < half; ++j) {
    for (Index i = 0; i < half; ++i) {
      // The products of cosines and sines along the two axes make two waves, which lean either way.
      float& cc = coefficients(i, j);
      float& sc = coefficients(i + half, j);
      float& cs = coefficients(i, j + half);
      float& ss = coefficients(i + half, j + half);
      Eigen::Vector2f rising(cc - ss, sc + cs);
      Eigen::Vector2f falling(cc + ss, sc - cs);
      for (Eigen::Vector2f* wave : {&rising, &falling}) {
        const float factor = 0.5F / (wave->squaredNorm() / 4 + lambda);
        total += factor;
        *wave *= factor;
      }
      cc = falling(0) + rising(0);
      ss = falling(0) - rising(0);
      sc = rising(1) + falling(1);
      cs = rising(1) - falling(1);
    }
  }
  coefficients(half, half) = 0;
  return total / static_cast<float>(half * half);
}

}  // namespace

// The pull and the weights of some groups of 8 x 8 patches at random places. `shape` is size x groups x channels.
DTNN_TASK(groupStep) {
  constexpr float kFloor = 0.01F;
  constexpr float kShare = 0.02F;
  const Index size = job::shape().rows;
  const Index channels = job::shape().depth;
  Random random(1);
  Matrix<float> clip = randomClip(channels, static_cast<float>(job::number("levels")), random);
  Matrix<std::int32_t> groups(size, job::shape().cols);
  for (Index n = 0; n < groups.size(); ++n) {
    const Index col = random.below(kClip.cols * kClip.depth - 7);
    groups(n) = static_cast<std::int32_t>(random.below(kClip.rows - 7) + kClip.rows * col);
  }

  Matrix<float> sums = Matrix<float>::Zero(kClip.size(), channels + 1);
  Matrix<float> precision(size, size);
  Matrix<float> patches(kPatchEntries * channels, size);
  const auto columnOf = [&](Index k, Index c) {
    return Eigen::Map<Matrix<float>>(&patches(c * kPatchEntries, k), 8, 8);
  };
  PatchLevels levels(kClip, channels, {8, 8, 1});
  levels.draw(clip);
  PatchGroup group(levels, size);
  compare(
      [&] {
        for (const auto positions : groups.colwise()) {
          for (Index n = 0; n < size * channels; ++n)
            columnOf(n % size, n / size) = patchAt(&clip(0, n / size), positions(n % size));
          patches.colwise() -= patches.rowwise().mean().eval();
          precision.noalias() = patches.transpose() * patches;
          const float lambda = kFloor + kShare * precision.trace() / static_cast<float>(size);
          precision.diagonal().array() += lambda;
          precision = precision.llt().solve(Matrix<float>::Identity(size, size));
          patches *= precision;
          for (Index n = 0; n < size * channels; ++n)
            patchAt(&sums(0, n / size), positions(n % size)) += columnOf(n % size, n / size);
          for (Index k = 0; k < size; ++k)
            sums(positions(k), channels) += precision(k, k) - 1 / (static_cast<float>(size) * lambda);
        }
      },
      [&] {
        for (const auto positions : groups.colwise()) {
          group.gather(positions.data());
          group.findPrecision(kFloor, kShare);
          group.scatterPull(sums.data(), positions.data(), size);
          for (Index k = 0; k < size; ++k) sums(positions(k), channels) += group.weight(k);
        }
      });
  job::output("result", sums);
}

// The positions of the closest patches in a window, in rising order. `shape` is the window's two sides, and their
// number.
DTNN_TASK(matching) {
  const Shape shape = job::shape();
  const Index count = shape.pixels();
  constexpr Index kReference = 5 * kClip.rows * kClip.cols + 3;
  Random random(1);
  Matrix<float> clip = randomClip(1, 2, random);
  PatchLevels levels(kClip, 1, {8, 8, 1});
  levels.draw(clip);
  std::vector<std::int32_t> distances(count + kSelectionSlack);
  std::vector<std::int32_t> places(count);
  compare(
      [&] {
        for (Index n = 0; n < count; ++n) {
          const auto other = patchAt(clip.data(), n % shape.rows + n / shape.rows * kClip.rows);
          distances[n] = static_cast<std::int32_t>(4 * (other - patchAt(clip.data(), kReference)).squaredNorm());
        }
        std::iota(places.begin(), places.end(), 0);
        std::nth_element(places.begin(), places.begin() + shape.depth - 1, places.end(), [&](int a, int b) {
          return std::pair{distances[a], a} < std::pair{distances[b], b};
        });
        std::sort(places.begin(), places.begin() + shape.depth);
      },
      [&] {
        levels.measure(distances.data(), kReference, 0, shape.rows, shape.cols);
        std::iota(places.begin(), places.end(), 0);
        selectLeast(places.data(), distances.data(), count, shape.depth);
      });
  job::output("result", Matrix<float>(Eigen::Map<Vector<std::int32_t>>(places.data(), shape.depth).cast<float>()));
}

// The pull and the weight of a strip of blocks that cross every border. `shape` is the plane's two sides, and the
// block's.
DTNN_TASK(blockSpectra) {
  constexpr float kFloor = 0.01F;
  constexpr float kShare = 0.05F;
  const Shape plane{job::shape().rows, job::shape().cols, 1};
  const Index side = job::shape().depth;
  const Index stride = 3 * side / 8;
  const Index first = -side / 2 - 1;
  const Index end = first + (plane.rows / stride + 2) * stride;
  const Matrix<float> picture = Random(1).uniform<float>(plane.rows, plane.cols);
  const Matrix<float> basis = fourierBasis(side);
  const Vector<float> window = basis.col(side / 2).cwiseAbs() * std::sqrt(static_cast<float>(side));
  const auto mirrored = [](Index i, Index length) {
    const Index place = (i + 64 * length) % (2 * length);
    return std::min(place, 2 * length - 1 - place);
  };
  const auto forEachEntry = [&](Index row, auto visit) {
    for (Index j = 0; j < side; ++j) {
      const Index column = plane.rows * mirrored(j - 3, plane.cols);
      for (Index i = 0; i < side; ++i) visit(i, j, column + mirrored(row + i, plane.rows));
    }
  };
  Matrix<float> sums = Matrix<float>::Zero(plane.size(), 2);
  Matrix<float> block(side, side);
  BlockSpectra spectra(side, plane, 1);
  compare(
      [&] {
        for (Index row = first; row < end; row += stride) {
          forEachEntry(row, [&](Index i, Index j, Index at) { block(i, j) = picture(at); });
          block = basis.transpose() * block * basis;
          const float stiffness = weighPlainly(block, kFloor, kShare);
          block = basis * block * basis.transpose();
          forEachEntry(row, [&](Index i, Index j, Index at) {
            sums(at, 0) += block(i, j);
            sums(at, 1) += stiffness * window(i) * window(j);
          });
        }
      },
      [&] {
        spectra.gather(picture.data(), -3, first, end - stride + side);
        for (Index row = first; row < end; row += stride) spectra.weighBlock(row, kFloor, kShare);
        spectra.scatter(&sums(0, 0), &sums(0, 1));
      });
  job::output("result", sums);
}

// The mismatch of a patch at each of some moves, and its gradient. `shape` begins with their number.
DTNN_TASK(alignment) {
  Random random(1);
  Matrix<float> first = random.uniform<float>(kClip.rows, kClip.cols);
  Matrix<float> second = random.uniform<float>(kClip.rows, kClip.cols);
  Matrix<float> trust = Matrix<float>::Ones(kClip.rows, kClip.cols);
  const Level from(first, trust);
  trust.topRows(8).setConstant(0.2F);
  const Level to(second, trust);
  constexpr Index kCorner = 16;
  const Matrix<float> moves = 20 * random.uniform<float>(2, job::shape().rows).array() - 10;
  Matrix<float> results(3, moves.cols());
  compare(
      [&] {
        using Square = Eigen::Array<float, 8, 8>;
        const auto square = [](Matrix<float>& plane, float row, float col) -> Square {
          return plane.block<8, 8>(kCorner + static_cast<Index>(row), kCorner + static_cast<Index>(col));
        };
        for (Index n = 0; n < moves.cols(); ++n) {
          const float row = std::floor(moves(0, n));
          const float col = std::floor(moves(1, n));
          const auto column = [&](float j) -> Square {
            return square(second, row, j) + (square(second, row + 1, j) - square(second, row, j)) * (moves(0, n) - row);
          };
          Square weights = square(trust, std::round(moves(0, n)), std::round(moves(1, n)));
          weights /= weights.sum();
          Square errors = column(col) + (column(col + 1) - column(col)) * (moves(1, n) - col) - square(first, 0, 0);
          errors -= (weights * errors).sum();
          results.col(n) << (weights * errors * errors).sum(),
              (weights * errors * (square(first, 1, 0) - square(first, -1, 0))).sum() / 2,
              (weights * errors * (square(first, 0, 1) - square(first, 0, -1))).sum() / 2;
        }
      },
      [&] {
        PatchAligner patch(from, to, kCorner, kCorner);
        for (Index n = 0; n < moves.cols(); ++n) {
          const Fit fit = patch.fitAt({moves(0, n), moves(1, n)});
          results.col(n) << fit.mismatch, fit.gradient.row, fit.gradient.col;
        }
      });
  job::output("result", results);
}

}  // namespace dtnn
