// The way back is the adjoint of the way there. On conjugates it takes the same transforms and the same window.
#include "kernels/block_spectra.h"

#include <cmath>

namespace dtnn {
namespace {

using simd::load;
using simd::store;
using Pack = simd::Pack<float>;

// The packs of rows that are transformed across at once.
constexpr Index kRowPacks = 4;

Index mirrored(Index index, Index length) {
  while (index < 0 || index >= length) index = index < 0 ? -1 - index : 2 * length - 1 - index;
  return index;
}

inline void transposeSquare(ComplexPack* to, Index toStep, const ComplexPack* from, Index fromStep) {
  Pack re[4];
  Pack im[4];
  for (int i = 0; i < 4; ++i) {
    re[i] = from[i * fromStep].re;
    im[i] = from[i * fromStep].im;
  }
  simd::transpose(re);
  simd::transpose(im);
  for (int i = 0; i < 4; ++i) to[i * toStep] = {re[i], im[i]};
}

inline Pack power(ComplexPack x) { return x.re * x.re + x.im * x.im; }

}  // namespace

BlockSpectra::BlockSpectra(Index side, Shape shape, Index channels)
    : side_(side),
      packs_(side / 8),
      shape_(shape),
      channels_(channels),
      across_(side / 2),
      down_(side),
      window_(side),
      meanPhase_(ComplexPack::polar(-1, std::acos(-1.0) / static_cast<double>(side))),
      squaredWindow_(side),
      columns_(side),
      rows_(lineOf(0, channels)),
      pulls_(lineOf(0, channels)),
      weights_(zeros<float>(shape.rows)),
      work_(side * packs_ * channels),
      spare_(side * packs_ * channels) {
  const double turn = std::acos(-1.0) / static_cast<double>(side);
  for (Index i = 0; i < side; ++i) {
    const double sine = std::sin(turn * (static_cast<double>(i) + 0.5));
    window_[i] = ComplexPack::polar(2 * sine / std::sqrt(static_cast<double>(side)), -turn * static_cast<double>(i));
    squaredWindow_(i) = static_cast<float>(2 * sine * sine);
  }
}

// A real row's two halves are added up, which leaves every second frequency. The others are their conjugates.
void BlockSpectra::gather(const float* slice, Index col, Index top, Index bottom) {
  for (Index j = 0; j < side_; ++j) columns_[j] = shape_.rows * mirrored(col + j, shape_.cols);
  top_ = std::max<Index>(std::min(top, 2 * shape_.rows - bottom), 0);
  bottom_ = std::min(std::max(bottom, -top), shape_.rows);
  const Index half = side_ / 2;
  for (Index c = 0; c < channels_; ++c, slice += shape_.size()) {
    for (Index row = top_; row < bottom_; row += 4 * kRowPacks) {
      const Index width = std::min(kRowPacks, (bottom_ - row + 3) / 4);
      for (Index p = 0; p < width; ++p) {
        const float* const from = slice + packStart(row + 4 * p);
        ComplexPack* to = work_.data() + p;
        const ComplexPack* window = window_.data();
        for (const Index *at = columns_.data(), *end = at + half; at != end; ++at, ++window, to += width)
          *to = window[0] * load(from + at[0]) + window[half] * load(from + at[half]);
      }
      const ComplexPack* const spectra = across_.transform(work_.data(), spare_.data(), width);
      for (Index p = 0; p < width; ++p) {
        ComplexPack* const to = &rows_[lineOf(packStart(row + 4 * p), c)];
        for (Index k = 0; k < packs_; ++k) transposeSquare(to + k, packs_, spectra + p + 4 * k * width, width);
      }
    }
  }
}

void BlockSpectra::weighBlock(Index row, float floor, float share) {
  const Index packs = packs_;
  const Index size = side_ * packs;
  ComplexPack* spectra = work_.data();
  for (Index c = 0; c < channels_; ++c) {
    ComplexPack* to = work_.data() + c * size;
    for (Index i = 0; i < side_; ++i) {
      const ComplexPack window = window_[i];
      const ComplexPack* from = &rows_[lineOf(mirrored(row + i, shape_.rows), c)];
      for (const ComplexPack* const end = to + packs; to != end;) *to++ = *from++ * window;
    }
    spectra = down_.transform(work_.data() + c * size, spare_.data() + c * size, packs) - c * size;
  }
  const float stiffness = weighCoefficients(spectra, floor, share);
  ComplexPack* const other = spectra == work_.data() ? spare_.data() : work_.data();
  for (Index c = 0; c < channels_; ++c) {
    const ComplexPack* from = down_.transform(spectra + c * size, other + c * size, packs);
    for (Index i = 0; i < side_; ++i) {
      const ComplexPack window = window_[i];
      ComplexPack* to = &pulls_[lineOf(mirrored(row + i, shape_.rows), c)];
      for (const ComplexPack* const end = to + packs; to != end; ++to) *to = *to + *from++ * window;
    }
  }
  for (Index i = 0; i < side_; ++i) weights_(mirrored(row + i, shape_.rows)) += stiffness * squaredWindow_(i);
}

// `sign` is -1 for a conjugated spectrum.
void BlockSpectra::removeMean(ComplexPack* spectrum, float sign) const {
  ComplexPack& last = spectrum[(side_ - 1) * packs_];
  const ComplexPack phase{meanPhase_.re, sign * meanPhase_.im};
  const Pack mean = (phase.re * spectrum->re + phase.im * spectrum->im + last.re) * Pack{0.5F, 0, 0, 0};
  *spectrum = *spectrum - phase * mean;
  last.re -= mean;
}

// Leaves the conjugates, and returns the mean factor.
float BlockSpectra::weighCoefficients(ComplexPack* spectra, float floor, float share) const {
  const Index size = side_ * packs_;
  const Index count = size * channels_;
  for (Index first = 0; first < count; first += size) removeMean(spectra + first, 1);
  Pack sums[2] = {};
  for (Index n = 0; n < count; n += 2) {
    for (int i = 0; i < 2; ++i) sums[i] += power(spectra[n + i]);
  }
  // A coefficient's power is 4 times the variance along it.
  const float powerOfNoise = static_cast<float>(4 * channels_) * floor;
  const float lambda = powerOfNoise + share * simd::total(sums[0] + sums[1]) / static_cast<float>(4 * size);
  const auto gain = static_cast<float>(2 * channels_);
  Pack factors{};
  for (ComplexPack *at = spectra, *end = at + size; at != end; ++at) {
    Pack own = lambda + power(*at);
    for (Index next = size; next < count; next += size) own += power(at[next]);
    const Pack factor = gain / own;
    factors += factor;
    for (Index next = 0; next < count; next += size) at[next] = {at[next].re * factor, at[next].im * -factor};
  }
  for (Index first = 0; first < count; first += size) removeMean(spectra + first, -1);
  return simd::total(factors) / static_cast<float>(2 * size);
}

// Rows are cleared as they are taken, so the last pack may overlap the one before it.
void BlockSpectra::scatter(float* pull, float* weight) {
  const Index half = side_ / 2;
  for (Index c = 0; c < channels_; ++c, pull += shape_.size()) {
    for (Index row = top_; row < bottom_; row += 4 * kRowPacks) {
      const Index width = std::min(kRowPacks, (bottom_ - row + 3) / 4);
      for (Index p = 0; p < width; ++p) {
        ComplexPack* const from = &pulls_[lineOf(packStart(row + 4 * p), c)];
        for (Index k = 0; k < packs_; ++k) {
          transposeSquare(work_.data() + p + 4 * k * width, width, from + k, packs_);
          for (Index i = 0; i < 4; ++i) from[k + i * packs_] = ComplexPack{};
        }
      }
      const ComplexPack* const lines = across_.transform(work_.data(), spare_.data(), width);
      for (Index p = 0; p < width; ++p) {
        float* const first = pull + packStart(row + 4 * p);
        const ComplexPack* from = lines + p;
        const ComplexPack* window = window_.data();
        for (const Index *at = columns_.data(), *end = at + half; at != end; ++at, ++window, from += width) {
          const ComplexPack value = *from;
          for (const Index j : {Index{0}, half}) store(first + at[j], load(first + at[j]) + (value * window[j]).re);
        }
      }
    }
  }
  for (Index row = top_; row < bottom_; row += 4) {
    float* const first = weight + packStart(row);
    const Pack own = load(&weights_(packStart(row)));
    store(&weights_(packStart(row)), Pack{});
    for (Index j = 0; j < side_; ++j) store(first + columns_[j], load(first + columns_[j]) + own * squaredWindow_(j));
  }
}

}  // namespace dtnn
