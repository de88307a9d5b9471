#include "estimators/empty_slices.h"

#include <algorithm>

#include "kernels/simd.h"

namespace dtnn {

Matrix<float> emptySlices(const Observed<float>& observed) {
  const Index rows = observed.shape.rows;
  const Index cols = observed.shape.cols;
  const Index depth = observed.shape.depth;
  Matrix<float> deadTubes = Matrix<float>::Ones(rows, cols);
  Vector<float> deadDepths(depth);
  for (Index k = 0; k < depth; ++k) {
    const float* const gaps = observed.gaps.col(k).data();
    simd::forEach<float>(rows * cols, [=, dead = deadTubes.data()](auto at) { at(dead, at(dead) * at(gaps)); });
    deadDepths(k) = static_cast<float>(std::find(gaps, gaps + rows * cols, 0.0F) == gaps + rows * cols);
  }
  const Vector<float> deadRows = deadTubes.rowwise().minCoeff();
  const Vector<float> deadCols = deadTubes.colwise().minCoeff();
  if (deadRows.sum() + deadCols.sum() + deadDepths.sum() == 0) return {};
  Matrix<float> empty(rows * cols, depth);
  for (Index i = 0; i < empty.size(); ++i) {
    empty(i) = std::max({deadRows(i % rows), deadCols(i / rows % cols), deadDepths(i / (rows * cols))});
  }
  return empty;
}

void smoothEmptySlices(Matrix<float>& estimate, const Matrix<float>& start, const Observed<float>& observed,
                       const AxisWeights& weights, Stopping stopping) {
  const Matrix<float> empty = emptySlices(observed);
  if (empty.size() == 0) return;
  estimate += empty.cwiseProduct(start - estimate);
  Observed<float> grid = observed;
  grid.gaps = empty;
  smooth(estimate, grid, weights, stopping);
}

}  // namespace dtnn
