#include "dtnn/start.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "kernels/vector.h"

namespace dtnn {

template <typename T>
Matrix<T> dictionaryFromTubes(const Matrix<T>& estimate, const Matrix<T>& gaps, Index atoms, Random& random) {
  Matrix<T> missing = random.uniform<T>(gaps.rows(), 1);
  for (Index k = 0; k < gaps.cols(); ++k) addScaled(missing.data(), T{1}, gaps.col(k).data(), gaps.rows());
  Matrix<T> dictionary = zeros<T>(estimate.cols(), atoms);
  for (Index atom = 0; atom < std::min(atoms, estimate.rows()); ++atom) {
    T* const best = std::min_element(missing.data(), missing.data() + missing.size());
    *best = std::numeric_limits<T>::infinity();
    dictionary.col(atom) = estimate.row(best - missing.data()).transpose();
  }
  Matrix<T> noCodes;
  normalizeAtoms(dictionary, noCodes, random);
  return dictionary;
}

template <typename T>
void normalizeAtoms(Matrix<T>& dictionary, Matrix<T>& codes, Random& random) {
  for (Index i = 0; i < dictionary.cols(); ++i) {
    auto atom = dictionary.col(i);
    if (codes.size() > 0) codes.col(i) *= static_cast<T>(std::sqrt(squaredNorm(atom)));
    if (squaredNorm(atom) < 1e-24) atom = random.normal<T>(atom.size(), 1);
    atom /= static_cast<T>(std::sqrt(squaredNorm(atom)));
  }
}

template <typename T>
Matrix<T> randomCodes(Index pixels, Index atoms, Random& random) {
  Matrix<T> codes = random.uniform<T>(pixels, atoms);
  codes *= static_cast<T>(std::sqrt(3.0 / static_cast<double>(pixels)) / 5);
  return codes;
}

template Matrix<float> dictionaryFromTubes(const Matrix<float>&, const Matrix<float>&, Index, Random&);
template Matrix<double> dictionaryFromTubes(const Matrix<double>&, const Matrix<double>&, Index, Random&);
template void normalizeAtoms(Matrix<float>&, Matrix<float>&, Random&);
template void normalizeAtoms(Matrix<double>&, Matrix<double>&, Random&);
template Matrix<float> randomCodes(Index, Index, Random&);
template Matrix<double> randomCodes(Index, Index, Random&);

}  // namespace dtnn
