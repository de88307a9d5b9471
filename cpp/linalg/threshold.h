#pragma once

#include "support/matrix.h"

namespace dtnn {

// Singular value thresholding, in place: U S V^T becomes U max(S - threshold, 0) V^T. Returns the new nuclear norm.
// The `spared` largest singular values stay as they are, if they exceed the threshold.
//
// It works from the eigenvectors of the smaller Gram matrix, several times faster than from an SVD. The price is that
// singular values below about 1e-8 of the largest are not resolved.
double thresholdSingularValues(Eigen::Map<Matrix<double>> matrix, double threshold, Index spared = 0);

}  // namespace dtnn
