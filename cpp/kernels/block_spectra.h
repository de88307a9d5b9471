// The work on a strip of overlapping square blocks: take each one's spectrum, weigh it, and transform it back.
//
// Blocks have a sine window, and their frequencies lie half way between the usual ones. Then no coefficient is real,
// and the mean shows in only two. All blocks of a strip have the same columns, so they share the transform across
// those.
#pragma once

#include <vector>

#include "kernels/fourier.h"

namespace dtnn {

class BlockSpectra {
 public:
  // `side` is 16, 24, 32, 48 or 64. A plane has at least 4 rows, and is mirrored beyond its borders. The channels of a
  // picture lie `shape.size()` apart.
  BlockSpectra(Index side, Shape shape, Index channels);

  // Begins a strip at a column of a slice. Its blocks will cover no rows but those from `top` up to `bottom`.
  void gather(const float* slice, Index col, Index top, Index bottom);

  // Divides each coefficient of the block that begins at this row by its power, over all channels, plus lambda. That is
  // `floor` plus `share` of the block's variance. The mean is left out.
  void weighBlock(Index row, float floor, float share);

  // Ends the strip: adds its weighed blocks to `pull`, and their mean factors, times the squared window, to `weight`.
  void scatter(float* pull, float* weight);

 private:
  [[nodiscard]] Index packStart(Index row) const { return std::min(row, shape_.rows - 4); }
  [[nodiscard]] Index lineOf(Index row, Index channel) const { return (row + channel * shape_.rows) * packs_; }
  void removeMean(ComplexPack* spectrum, float sign) const;
  float weighCoefficients(ComplexPack* spectra, float floor, float share) const;

  Index side_;
  Index packs_;  // that hold the side / 2 coefficients of a row
  Shape shape_;
  Index channels_;
  LineFourier across_;
  LineFourier down_;
  std::vector<ComplexPack> window_;  // with the turn that shifts the frequencies by a half
  ComplexPack meanPhase_;            // of a constant's first coefficient; its last is real
  Vector<float> squaredWindow_;

  std::vector<Index> columns_;  // where each column of the strip begins in its slice
  Index top_ = 0;
  Index bottom_ = 0;
  std::vector<ComplexPack> rows_;   // for each channel and row, its transform across the strip
  std::vector<ComplexPack> pulls_;  // the same of the pull, conjugated; 0 between strips
  Vector<float> weights_;           // for each row; likewise
  std::vector<ComplexPack> work_;
  std::vector<ComplexPack> spare_;
};

}  // namespace dtnn
