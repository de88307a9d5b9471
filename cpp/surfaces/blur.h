// The normalised blur: each gap is a mean of the observations around it, weighted by their distance.
#pragma once

#include <array>

#include "estimators/observed.h"

namespace dtnn {

// `widths` are the standard deviations of the kernel along each axis. With `sharesDetail`, the channels are taken to
// differ by smooth offsets, so that the observations of each one sharpen the others.
Matrix<float> blurObservations(const Observed<float>& observed, std::array<float, 3> widths, bool sharesDetail,
                               float fallback);

}  // namespace dtnn
