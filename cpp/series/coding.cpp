#include "series/coding.h"

#include <algorithm>
#include <cmath>

#include "algebra/fft.h"

namespace dtnn {

Vector<double> Transform::of(const Vector<double>& readings) const {
  constexpr double kTurn = 360;
  Vector<double> values = readings;
  for (Index row = 0; row < values.size() && kind != Kind::kLinear; ++row) {
    double& value = values(row);
    if (std::isnan(value)) continue;
    if (kind == Kind::kIndicator) {
      value = value == argument ? 1 : 0;
    } else if (kind == Kind::kRoot || kind == Kind::kLog) {
      value = kind == Kind::kRoot ? std::sqrt(std::max(value, argument)) : std::log(std::max(value, argument));
    } else {
      const Complex point = clockwise(-value / kTurn);
      value = kind == Kind::kCosine ? point.real() : point.imag();
    }
  }
  return values;
}

Moments momentsOf(const Vector<double>& values) {
  // In units of the greatest value, whose own square may overflow.
  double unit = 1e-308;
  for (Index row = 0; row < values.size(); ++row) unit = std::max(unit, std::abs(values(row)));
  double count = 0;
  double sum = 0;
  for (Index row = 0; row < values.size(); ++row) {
    if (std::isnan(values(row))) continue;
    sum += values(row) / unit;
    ++count;
  }
  const double mean = sum / std::max(count, 1.0);
  double squares = 0;
  for (Index row = 0; row < values.size(); ++row) {
    const double offset = values(row) / unit - mean;
    squares += std::isnan(offset) ? 0 : offset * offset;
  }
  const double spread = unit * std::sqrt(squares / std::max(count, 1.0));
  return {unit * mean, spread > 0 ? spread : 1};
}

void standardise(float* out, const Vector<double>& values, Moments moments) {
  constexpr double kFurthest = 1e6;
  for (Index row = 0; row < values.size(); ++row) {
    out[row] = static_cast<float>(std::clamp((values(row) - moments.mean) / moments.spread, -kFurthest, kFurthest));
  }
}

}  // namespace dtnn
