#include "series/transposed.h"

#include "series/autoregression.h"
#include "series/coding.h"
#include "series/conditional.h"

namespace dtnn {

Matrix<float> fillAcrossRows(const Matrix<float>& table) {
  // Centred on so few readings, every column sums to 0, which a Gaussian would take for a law. A large shift of each
  // column hides that, and leaves its level to be found from its own readings.
  const auto shift = [](Index column) { return column % 2 == 0 ? 3.0F : -3.0F; };
  Matrix<float> turned(table.cols(), table.rows());
  for (Index j = 0; j < table.cols(); ++j) {
    for (Index row = 0; row < table.rows(); ++row) turned(j, row) = table(row, j) + shift(j);
  }
  turned = fillByConditioning(turned, fitGaussian(turned));
  Matrix<float> estimate(table.rows(), table.cols());
  for (Index j = 0; j < table.cols(); ++j) {
    for (Index row = 0; row < table.rows(); ++row) estimate(row, j) = turned(j, row) - shift(j);
  }
  return estimate;
}

Matrix<float> fillAlongRows(const Matrix<float>& table, const Matrix<double>& scales, Random& random) {
  constexpr AutoregressionSettings kSettings{12, 3};
  Timeline timeline{Vector<double>(table.cols()), {}, {0, table.cols()}};
  for (Index j = 0; j < table.cols(); ++j) timeline.times(j) = static_cast<double>(j);
  Matrix<float> turned(table.cols(), table.rows());
  std::vector<Moments> moments;
  Vector<double> series(table.cols());
  for (Index row = 0; row < table.rows(); ++row) {
    for (Index j = 0; j < table.cols(); ++j) series(j) = scales(0, j) + scales(1, j) * table(row, j);
    standardise(&turned(0, row), series, moments.emplace_back(momentsOf(series)));
  }
  turned = fillByAutoregression(turned, timeline, fitAutoregression(turned, timeline, kSettings, random), true);
  Matrix<float> estimate(table.rows(), table.cols());
  for (Index row = 0; row < table.rows(); ++row) {
    for (Index j = 0; j < table.cols(); ++j) {
      const double value = moments[row].mean + moments[row].spread * turned(j, row);
      estimate(row, j) = static_cast<float>(std::clamp((value - scales(0, j)) / scales(1, j), -1e3, 1e3));
    }
  }
  return estimate;
}

}  // namespace dtnn
