#include "patches/spectra.h"

#include <cmath>

#include "kernels/multiply.h"
#include "kernels/vector.h"

namespace dtnn {
namespace {

// Beyond a border the slice is mirrored.
Index mirrored(Index index, Index length) {
  while (index < 0 || index >= length) index = index < 0 ? -1 - index : 2 * length - 1 - index;
  return index;
}

}  // namespace

SpectralEnergy::SpectralEnergy(const Observed<float>& observed, Index side, Index stride, float share, Random& random)
    : shape_(observed.channelShape()),
      side_(side),
      stride_(stride),
      share_(share),
      random_(random),
      gapsBefore_(Matrix<std::int32_t>::Zero(shape_.rows + 1, (shape_.cols + 1) * shape_.depth)),
      basis_(side, side),
      blocks_(side, side * observed.channels),
      half_(side, side) {
  // Frequencies lie half way between the usual ones. Then every cosine has a sine, and the windowed mean is one sine.
  const double turn = 2 * std::acos(-1.0) / static_cast<double>(side);
  Vector<float> window(side);
  for (Index i = 0; i < side; ++i) {
    const double phase = turn * (static_cast<double>(i) + 0.5);
    window(i) = static_cast<float>(std::sin(phase / 2));
    const double scale = window(i) * 2 / std::sqrt(static_cast<double>(side));
    for (Index k = 0; k < side / 2; ++k) {
      basis_(i, k) = static_cast<float>(scale * std::cos(phase * (static_cast<double>(k) + 0.5)));
      basis_(i, k + side / 2) = static_cast<float>(scale * std::sin(phase * (static_cast<double>(k) + 0.5)));
    }
  }
  window = 2 * window.cwiseAbs2();
  window_ = window * window.transpose();

  const Vector<float> gaps = observed.gapsInAnyChannel();
  for (Index line = 0; line < shape_.cols * shape_.depth; ++line) {
    const Index col = line + line / shape_.cols;
    for (Index i = 0, above = 0; i < shape_.rows; ++i) {
      above += static_cast<Index>(gaps(i + line * shape_.rows));
      gapsBefore_(i + 1, col + 1) = gapsBefore_(i + 1, col) + static_cast<std::int32_t>(above);
    }
  }
}

void SpectralEnergy::addPull(Matrix<float>& pull, Vector<float>& weight, const Matrix<float>& picture, float noise) {
  // The lattice of blocks moves at every step, so that none of its seams lasts.
  const Index firstRow = -side_ / 2 - random_.below(stride_);
  const Index firstCol = -side_ / 2 - random_.below(stride_);
  for (Index slice = 0; slice < shape_.depth; ++slice) {
    for (Index col = firstCol; col + side_ / 2 < shape_.cols + stride_; col += stride_) {
      for (Index row = firstRow; row + side_ / 2 < shape_.rows + stride_; row += stride_) {
        if (hasGaps(row, col, slice)) pullBlock(row, col, slice, pull, weight, picture, noise);
      }
    }
  }
}

bool SpectralEnergy::hasGaps(Index row, Index col, Index slice) const {
  const auto before = [&](Index i, Index j) {
    return gapsBefore_(std::clamp<Index>(i, 0, shape_.rows),
                       std::clamp<Index>(j, 0, shape_.cols) + slice * (shape_.cols + 1));
  };
  return before(row + side_, col + side_) - before(row, col + side_) > before(row + side_, col) - before(row, col);
}

// Calls visit(position in the block, position in the picture, count) for runs that make up a block.
template <typename Visit>
void SpectralEnergy::forEachRun(Index row, Index col, Index slice, Visit visit) const {
  const Index first = std::max<Index>(-row, 0);
  const Index end = std::clamp(shape_.rows - row, first, side_);
  for (Index j = 0; j < side_; ++j) {
    const Index column = shape_.rows * (mirrored(col + j, shape_.cols) + shape_.cols * slice);
    for (Index i = 0; i < first; ++i) visit(i + j * side_, column + mirrored(row + i, shape_.rows), 1);
    visit(first + j * side_, column + row + first, end - first);
    for (Index i = end; i < side_; ++i) visit(i + j * side_, column + mirrored(row + i, shape_.rows), 1);
  }
}

void SpectralEnergy::pullBlock(Index row, Index col, Index slice, Matrix<float>& pull, Vector<float>& weight,
                               const Matrix<float>& picture, float noise) {
  for (Index c = 0; c < picture.cols(); ++c) {
    auto block = blocks_.middleCols(c * side_, side_);
    forEachRun(row, col, slice, [to = block.data(), from = picture.col(c).data()](Index own, Index other, Index count) {
      simd::forEach<float>(count, [=](auto at) { at(to + own, at(from + other)); });
    });
    multiply(half_, block, basis_);
    multiply(block, basis_.transpose(), half_);
  }
  const float stiffness = weighCoefficients(noise);
  for (Index c = 0; c < picture.cols(); ++c) {
    auto block = blocks_.middleCols(c * side_, side_);
    multiply(half_, basis_, block);
    multiply(block, half_, basis_.transpose());
    forEachRun(row, col, slice, [from = block.data(), to = pull.col(c).data()](Index own, Index other, Index count) {
      addScaled(to + other, 1.0F, from + own, count);
    });
  }
  forEachRun(row, col, slice, [&](Index own, Index other, Index count) {
    addScaled(weight.data() + other, stiffness, window_.data() + own, count);
  });
}

// Divides each complex coefficient by its power, over all channels, plus lambda. Returns the mean of those factors.
float SpectralEnergy::weighCoefficients(float noise) {
  const Index half = side_ / 2;
  const Index channels = blocks_.cols() / side_;
  const Index step = side_ * side_;
  for (Index c = 0; c < channels; ++c) blocks_(half, half + c * side_) = 0;  // the mean is free
  const float lambda = noise + share_ * static_cast<float>(squaredNorm(blocks_) / static_cast<double>(blocks_.size()));
  const float mean = 1 / static_cast<float>(4 * channels);

  using Pack = simd::Pack<float>;
  Pack total{};
  for (Index j = 0; j < half; ++j) {
    for (Index i = 0; i < half; i += 4) {
      // The products of cosines and sines along the two axes make two waves, which lean either way.
      float* const cc = &blocks_(i, j);
      float* const sc = cc + half;
      float* const cs = cc + half * side_;
      float* const ss = cs + half;
      Pack rising{};
      Pack falling{};
      for (Index at = 0; at < channels * step; at += step) {
        const Pack a = simd::load(cc + at);
        const Pack b = simd::load(ss + at);
        const Pack c = simd::load(sc + at);
        const Pack d = simd::load(cs + at);
        rising += (a - b) * (a - b) + (c + d) * (c + d);
        falling += (a + b) * (a + b) + (c - d) * (c - d);
      }
      rising = 0.5F / (mean * rising + lambda);
      falling = 0.5F / (mean * falling + lambda);
      const Pack own = rising + falling;
      const Pack other = falling - rising;
      total += own;
      for (Index at = 0; at < channels * step; at += step) {
        const Pack a = simd::load(cc + at);
        const Pack b = simd::load(ss + at);
        const Pack c = simd::load(sc + at);
        const Pack d = simd::load(cs + at);
        simd::store(cc + at, own * a + other * b);
        simd::store(ss + at, own * b + other * a);
        simd::store(sc + at, own * c - other * d);
        simd::store(cs + at, own * d - other * c);
      }
    }
  }
  for (Index c = 0; c < channels; ++c) blocks_(half, half + c * side_) = 0;
  return simd::total(total) / static_cast<float>(half * half);
}

}  // namespace dtnn
