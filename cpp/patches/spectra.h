// Sparse local spectra: the energy is the sum of log(|c|^2 + lambda) over the Fourier coefficients c of overlapping,
// sine-windowed blocks of each slice. It continues stripes and weaves, across holes too.
#pragma once

#include "patches/descent.h"
#include "support/random.h"

namespace dtnn {

class SpectralEnergy final : public PatchEnergy {
 public:
  // Blocks have this side, a multiple of 8, and lie `stride` apart. `share` of a block's variance is added to the
  // noise.
  SpectralEnergy(const Observed<float>& observed, Index side, Index stride, float share, Random& random);

  void beginRound(const Matrix<float>& /*picture*/) override {}
  void addPull(Matrix<float>& pull, Vector<float>& weight, const Matrix<float>& picture, float noise) override;

 private:
  [[nodiscard]] bool hasGaps(Index row, Index col, Index slice) const;
  void pullBlock(Index row, Index col, Index slice, Matrix<float>& pull, Vector<float>& weight,
                 const Matrix<float>& picture, float noise);
  float weighCoefficients(float noise);
  template <typename Visit>
  void forEachRun(Index row, Index col, Index slice, Visit visit) const;

  Shape shape_;
  Index side_;
  Index stride_;
  float share_;
  Random& random_;
  Matrix<std::int32_t> gapsBefore_;  // for each slice, the summed-area table of the gaps
  Matrix<float> basis_;              // the windowed cosines and then sines, as columns
  Matrix<float> window_;             // squared, over a block
  Matrix<float> blocks_;             // the channels side by side
  Matrix<float> half_;               // transformed along one axis
};

}  // namespace dtnn
