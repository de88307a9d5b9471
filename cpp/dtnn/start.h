// First guesses of the dictionary and the codes.
#pragma once

#include "support/matrix.h"
#include "support/random.h"

namespace dtnn {

// The best-observed tubes of an estimate, ties broken at random. Random atoms stand in for tubes of zeros, and make
// up the number where there are too few tubes.
template <typename T>
Matrix<T> dictionaryFromTubes(const Matrix<T>& estimate, const Matrix<T>& gaps, Index atoms, Random& random);

// Scales each atom to unit norm, and its slice of the codes, if there are any, the other way. Replaces atoms of zeros.
template <typename T>
void normalizeAtoms(Matrix<T>& dictionary, Matrix<T>& codes, Random& random);

// Uniform entries, with each slice scaled to a norm of about 1 / 5.
template <typename T>
Matrix<T> randomCodes(Index pixels, Index atoms, Random& random);

}  // namespace dtnn
