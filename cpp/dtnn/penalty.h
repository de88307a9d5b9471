// The penalty on the codes, which is all that sets DTNN's solvers and its ablations apart.
#pragma once

#include <memory>

#include "support/matrix.h"
#include "support/random.h"

namespace dtnn {

template <typename T>
class Penalty {
 public:
  virtual ~Penalty() = default;

  // Replaces an atom's slice M by a Z that lowers threshold * penalty + |Z - M|^2 / 2. `previous` is its last Z.
  virtual void shrink(Index atom, T* slice, const T* previous, T threshold) = 0;

  // The penalty of the codes, once every slice has been shrunk.
  [[nodiscard]] virtual double total() const = 0;
};

// The sum of the slices' nuclear norms, by singular value thresholding.
std::unique_ptr<Penalty<double>> exactNuclearNorm(Shape codes);

// The same norm as the least (|U|^2 + |V|^2) / 2 over Z = U V^T of at most this rank. One warm-started round of
// alternating ridge regressions takes the place of the SVD.
std::unique_ptr<Penalty<float>> factoredNuclearNorm(Shape codes, Index rank, Random& random);

// l1: the sum of the magnitudes of the entries, over the root of the number of atoms. That puts it on the scale of the
// other penalties, so that one beta suits them all.
template <typename T>
std::unique_ptr<Penalty<T>> entrySparsity(Shape codes);

// l1,2: the sum of the norms of the tubes, starting from these codes.
template <typename T>
std::unique_ptr<Penalty<T>> tubeSparsity(const Matrix<T>& codes);

}  // namespace dtnn
