// Sparse local spectra: the energy is the sum of log(|c|^2 + lambda) over the Fourier coefficients c of overlapping,
// sine-windowed blocks of each slice. It continues stripes and weaves, across holes too.
#pragma once

#include "kernels/block_spectra.h"
#include "patches/descent.h"
#include "support/random.h"

namespace dtnn {

class SpectralEnergy final : public PatchEnergy {
 public:
  // Blocks have this side, one of BlockSpectra's, and lie `stride` apart. `share` of a block's variance is added to the
  // noise.
  SpectralEnergy(const Observed<float>& observed, Index side, Index stride, float share, Random& random);

  void beginRound(const Matrix<float>& /*picture*/, float /*done*/) override {}
  void addPull(Matrix<float>& pull, Vector<float>& weight, const Matrix<float>& picture, const std::vector<Run>& runs,
               float noise) override;

 private:
  [[nodiscard]] bool hasGaps(Index row, Index col, Index slice) const;

  Shape shape_;
  Index side_;
  Index stride_;
  float share_;
  Random& random_;
  Matrix<std::int32_t> gapsBefore_;  // for each slice, the summed-area table of the gaps
  BlockSpectra blocks_;
};

}  // namespace dtnn
