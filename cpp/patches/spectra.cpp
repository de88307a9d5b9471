#include "patches/spectra.h"

namespace dtnn {

SpectralEnergy::SpectralEnergy(const Observed<float>& observed, Index side, Index stride, float share, Random& random)
    : shape_(observed.channelShape()),
      side_(side),
      stride_(stride),
      share_(share),
      random_(random),
      gapsBefore_(Matrix<std::int32_t>::Zero(shape_.rows + 1, (shape_.cols + 1) * shape_.depth)),
      blocks_(side, shape_, observed.channels) {
  const Vector<float> gaps = observed.gapsInAnyChannel();
  for (Index line = 0; line < shape_.cols * shape_.depth; ++line) {
    const Index col = line + line / shape_.cols;
    for (Index i = 0, above = 0; i < shape_.rows; ++i) {
      above += static_cast<Index>(gaps(i + line * shape_.rows));
      gapsBefore_(i + 1, col + 1) = gapsBefore_(i + 1, col) + static_cast<std::int32_t>(above);
    }
  }
}

void SpectralEnergy::addPull(Matrix<float>& pull, Vector<float>& weight, const Matrix<float>& picture,
                             const std::vector<Run>& /*runs*/, float noise) {
  // The lattice of blocks moves at every step, so that none of its seams lasts.
  const Index firstRow = -side_ / 2 - random_.below(stride_);
  const Index firstCol = -side_ / 2 - random_.below(stride_);
  const Index endRow = shape_.rows + stride_ - side_ / 2;
  for (Index slice = 0; slice < shape_.depth; ++slice) {
    const Index first = slice * shape_.pixels();
    for (Index col = firstCol; col + side_ / 2 < shape_.cols + stride_; col += stride_) {
      for (Index row = firstRow; row < endRow; row += stride_) {
        // A strip is a run of blocks that have gaps.
        Index end = row;
        while (end < endRow && hasGaps(end, col, slice)) end += stride_;
        if (end == row) continue;
        blocks_.gather(picture.data() + first, col, row, end - stride_ + side_);
        for (; row < end; row += stride_) blocks_.weighBlock(row, noise, share_);
        blocks_.scatter(pull.data() + first, weight.data() + first);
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

}  // namespace dtnn
