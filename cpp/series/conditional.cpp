#include "series/conditional.h"

#include <numeric>

#include "kernels/multiply.h"
#include "kernels/vector.h"
#include "linalg/cholesky.h"
#include "series/likeness.h"
#include "series/timeline.h"

namespace dtnn {
namespace {

// Of the matrix that has this Cholesky factor.
Matrix<double> inverseFrom(const Matrix<double>& factor) {
  Matrix<double> inverse = Matrix<double>::Identity(factor.rows(), factor.rows());
  solveCholeskyRight(inverse, factor);
  return inverse;
}

// The sums of some rows, and of their products.
struct Sums {
  Matrix<double> first;
  Matrix<double> second;
};

// `rows` has a row of the table in each column.
Sums sumsOf(const Matrix<double>& rows) {
  Sums sums{zeros<double>(rows.rows(), 1), zeros<double>(rows.rows(), rows.rows())};
  if (rows.cols() > 0) sums.second = gram(rows.transpose());
  for (Index k = 0; k < rows.cols(); ++k) addScaled(sums.first.data(), 1.0, &rows(0, k), rows.rows());
  return sums;
}

// Only the rows with gaps change from step to step.
Gaussian maximiseLikelihood(const Matrix<double>& wholeRows, const Matrix<double>& gappyRows) {
  constexpr int kMostSteps = 40;
  constexpr double kSettled = 1e-3;  // the mean change in the log of a column's residual variance
  constexpr double kLeastVariance = 1e-6;
  const Index size = wholeRows.rows();
  const auto count = static_cast<double>(wholeRows.cols() + gappyRows.cols());
  const Sums whole = sumsOf(wholeRows);
  // The prior is this many rows of independent noise, each column's as large as its residual given the others. Unlike
  // a fixed ridge, it does not blur columns that determine one another.
  const double priorCount = 2 + static_cast<double>(size) / 2;
  Gaussian model{zeros<double>(size), Matrix<double>::Identity(size, size)};
  for (int step = 0; step < kMostSteps; ++step) {
    Matrix<double> filled = gappyRows;
    Matrix<double> scatter = whole.second;
    model.condition(filled, &scatter);
    const Sums gappy = sumsOf(filled);
    for (Index j = 0; j < size; ++j) model.mean(j) = (whole.first(j) + gappy.first(j)) / count;
    scatter += gappy.second;
    for (Index j = 0; j < size; ++j) addScaled(&scatter(0, j), -count * model.mean(j), model.mean.data(), size);
    const Vector<double> before = model.precision.diagonal();
    for (Index j = 0; j < size; ++j) scatter(j, j) += priorCount / before(j) + count * kLeastVariance;
    scatter /= count + priorCount;
    factorCholesky(scatter);
    model.precision = inverseFrom(scatter);

    double change = 0;
    for (Index j = 0; j < size; ++j) change += std::abs(std::log(model.precision(j, j) / before(j)));
    if (change < kSettled * static_cast<double>(size)) break;
  }
  return model;
}

// The mean of the values at the `count` least distances.
float meanOfNearest(const Vector<float>& distances, const float* values, Index count) {
  std::vector<std::pair<float, float>> nearest(count, {INFINITY, 0});  // rising
  for (Index k = 0; k < distances.size(); ++k) {
    if (distances(k) >= nearest.back().first) continue;
    Index place = count - 1;
    for (; place > 0 && nearest[place - 1].first > distances(k); --place) nearest[place] = nearest[place - 1];
    nearest[place] = {distances(k), values[k]};
  }
  float sum = 0;
  for (const auto& [distance, value] : nearest) sum += value;
  return sum / static_cast<float>(count);
}

}  // namespace

void Gaussian::condition(Matrix<double>& rows, Matrix<double>* covariance) const {
  const Index size = mean.size();
  Vector<double> offsets(size);
  std::vector<Index> gaps;
  // A run of rows with the same gaps shares the factor of their precision, and its inverse.
  std::vector<Index> factored;
  Matrix<double> factor;
  Matrix<double> inverse;
  Matrix<double> pull;
  for (Index k = 0; k < rows.cols(); ++k) {
    double* const row = &rows(0, k);
    gaps.clear();
    for (Index j = 0; j < size; ++j) {
      if (std::isnan(row[j])) gaps.push_back(j);
      offsets(j) = std::isnan(row[j]) ? 0 : row[j] - mean(j);
    }
    const auto count = static_cast<Index>(gaps.size());
    if (count == 0) continue;
    if (gaps != factored) {
      factored = gaps;
      factor.resize(count, count);
      pull.resize(1, count);
      for (Index a = 0; a < count; ++a) {
        for (Index b = 0; b < count; ++b) factor(b, a) = precision(gaps[b], gaps[a]);
      }
      factorCholesky(factor);
      if (covariance != nullptr) inverse = inverseFrom(factor);
    }
    for (Index a = 0; a < count; ++a) pull(a) = dot(&precision(0, gaps[a]), offsets.data(), size);
    solveCholeskyRight(pull, factor);
    for (Index a = 0; a < count; ++a) {
      row[gaps[a]] = mean(gaps[a]) - pull(a);
      for (Index b = 0; covariance != nullptr && b < count; ++b) (*covariance)(gaps[b], gaps[a]) += inverse(b, a);
    }
  }
}

Gaussian fitGaussian(const Matrix<float>& table) {
  // A row costs the cube of its gaps, so a wide table with many is fitted on fewer rows.
  constexpr double kStepFlops = 1e8;
  const auto columns = static_cast<double>(table.cols());
  const double gapsPerRow = static_cast<double>(table.array().isNaN().count()) / static_cast<double>(table.rows());
  const double rowFlops = 1000 + columns * columns + 2 * gapsPerRow * gapsPerRow * gapsPerRow;
  std::vector<Index> rows(table.rows());
  std::iota(rows.begin(), rows.end(), 0);
  rows = thinned(rows, static_cast<size_t>(std::clamp(kStepFlops / rowFlops, 12 * columns, 12 * columns + 16384)));
  std::vector<Index> parts[2];
  for (const Index row : rows) parts[table.row(row).hasNaN() ? 1 : 0].push_back(row);
  const auto gather = [&](const std::vector<Index>& part) {
    Matrix<double> sample(table.cols(), part.size());
    for (Index k = 0; k < sample.cols(); ++k) sample.col(k) = table.row(part[k]).cast<double>();
    return sample;
  };
  return maximiseLikelihood(gather(parts[0]), gather(parts[1]));
}

Matrix<float> fillByConditioning(const Matrix<float>& table, const Gaussian& model) {
  constexpr Index kBlock = 256;
  Matrix<float> estimate(table.rows(), table.cols());
  for (Index first = 0; first < table.rows(); first += kBlock) {
    Matrix<double> rows(table.cols(), std::min(kBlock, table.rows() - first));
    for (Index k = 0; k < rows.cols(); ++k) rows.col(k) = table.row(first + k).cast<double>();
    model.condition(rows, nullptr);
    for (Index k = 0; k < rows.cols(); ++k) estimate.row(first + k) = rows.col(k).cast<float>();
  }
  return estimate;
}

Matrix<float> fillFromNearestRows(const Matrix<float>& table) {
  constexpr Index kRelated = 8;
  constexpr size_t kMostDonors = 1024;
  // Squares take part, so that a column counts as related even where the relation is not monotonic.
  const Matrix<float> units = unitColumns(table, 4096, false);
  const Matrix<float> bends = product(unitColumns(table.cwiseAbs2(), 4096, false).transpose(), units);
  const Matrix<float> likeness = likenessOf(table, false).cwiseMax(bends.cwiseAbs2());
  std::vector<Index> all(table.cols());
  std::iota(all.begin(), all.end(), 0);

  const Matrix<float> start = fillByConditioning(table, fitGaussian(table));  // stands in for what the donors lack
  Matrix<float> estimate = start;
  for (Index j = 0; j < table.cols(); ++j) {
    const std::vector<Index> donors = thinned(observedRows(&table(0, j), table.rows()), kMostDonors);
    const std::vector<Index> related = mostAlike(likeness, j, all, kRelated);
    const auto count = static_cast<Index>(donors.size());
    const auto width = static_cast<Index>(related.size());
    if (count == 0) continue;
    Matrix<float> known(count, width + 1);
    for (Index c = 0; c <= width; ++c) {
      for (Index k = 0; k < count; ++k) known(k, c) = start(donors[k], c < width ? related[c] : j);
    }
    const Index nearest = std::clamp<Index>(std::lround(std::sqrt(count) / 2), 1, 12);
    Vector<float> distances(count);
    for (Index row = 0; row < table.rows(); ++row) {
      if (!std::isnan(table(row, j))) continue;
      distances.setZero();
      bool informed = false;
      for (Index c = 0; c < width; ++c) {
        const float value = table(row, related[c]);
        if (std::isnan(value)) continue;
        informed = true;
        simd::forEach<float>(
            count, [=, weight = likeness(related[c], j), from = &known(0, c), to = distances.data()](auto at) {
              const auto difference = at(from) - value;
              at(to, at(to) + weight * difference * difference);
            });
      }
      if (informed) estimate(row, j) = meanOfNearest(distances, &known(0, width), nearest);
    }
  }
  return estimate;
}

}  // namespace dtnn
