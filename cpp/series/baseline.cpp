#include "series/baseline.h"

#include "algebra/fft.h"
#include "kernels/multiply.h"
#include "series/interpolation.h"
#include "support/random.h"

namespace dtnn {
namespace {

// The sums of a column's cycles under random signs hold its noise without its profile. This many are taken.
constexpr Index kNulls = 4;

// One period, cut into bins of phase.
class Cycle {
 public:
  Cycle(const Timeline& timeline, double period)
      : bins_(binsFor(period)),
        width_(std::max<Index>(std::lround(timeline.rowsIn(period)), 1)),
        places_(timeline.rows()),
        signs_(kNulls, timeline.rows()),
        harmonics_(bins_, 2 * (bins_ / 2)) {
    Random random(1);
    for (Index row = 0; row < timeline.rows(); ++row) {
      places_(row) = static_cast<float>(timeline.phase(row, period) * static_cast<double>(bins_));
      const bool begins = row == 0 || places_(row) <= places_(row - 1);
      for (Index k = 0; k < kNulls; ++k) {
        signs_(k, row) = !begins ? signs_(k, row - 1) : random.uniform() < 0.5 ? -1.0F : 1.0F;
      }
    }
    Vector<Complex> roots(bins_);
    for (Index bin = 0; bin < bins_; ++bin)
      roots(bin) = clockwise(static_cast<double>(bin) / static_cast<double>(bins_));
    for (Index k = 1; k <= bins_ / 2; ++k) {
      const double norm = std::sqrt((2 * k == bins_ ? 1.0 : 2.0) / static_cast<double>(bins_));
      for (Index bin = 0; bin < bins_; ++bin) {
        harmonics_(bin, 2 * k - 2) = static_cast<float>(norm * roots(k * bin % bins_).real());
        harmonics_(bin, 2 * k - 1) = static_cast<float>(norm * roots(k * bin % bins_).imag());
      }
    }
  }

  // The rows of one cycle.
  [[nodiscard]] Index width() const { return width_; }

  // The profile, at every row, of values that have NaN in their gaps.
  [[nodiscard]] Vector<float> profileOf(const Vector<float>& values) const {
    const Matrix<float> means = binMeans(values);
    const Matrix<float> profile = product(harmonics_, shrunk(product(harmonics_.transpose(), means)));
    Vector<float> result(values.size());
    for (Index row = 0; row < values.size(); ++row) {
      const auto bin = static_cast<Index>(places_(row));
      const float share = places_(row) - static_cast<float>(bin);
      result(row) = (1 - share) * profile(bin % bins_) + share * profile((bin + 1) % bins_);
    }
    return result;
  }

 private:
  static Index binsFor(double period) {
    constexpr double kMostBins = 512;
    return std::lround(std::min(period == std::round(period) ? period : std::max(period, 16.0), kMostBins));
  }

  [[nodiscard]] Index binOf(Index row) const { return static_cast<Index>(std::floor(places_(row) + 0.5F)) % bins_; }

  // The first column is the mean of each bin, and the others are the nulls.
  [[nodiscard]] Matrix<float> binMeans(const Vector<float>& values) const {
    const std::vector<Index> observed = observedRows(values.data(), values.size());
    Matrix<float> means = Matrix<float>::Zero(bins_, 1 + kNulls);
    Vector<float> counts = Vector<float>::Zero(bins_);
    for (const Index row : observed) ++counts(binOf(row));
    for (const Index row : observed) means(binOf(row), 0) += values(row) / counts(binOf(row));
    for (const Index row : observed) {
      const Index bin = binOf(row);
      // A lone observation may be all noise.
      const float noise =
          counts(bin) > 1 ? (values(row) - means(bin, 0)) / std::sqrt(counts(bin) * (counts(bin) - 1)) : values(row);
      for (Index k = 0; k < kNulls; ++k) means(bin, 1 + k) += signs_(k, row) * noise;
    }

    // Empty bins are interpolated round the circle: the middle one of three turns.
    Vector<float> turns(3 * bins_);
    for (Index bin = 0; bin < 3 * bins_; ++bin) turns(bin) = counts(bin % bins_) > 0 ? means(bin % bins_, 0) : NAN;
    fillLinearly(turns.data(), Vector<double>::LinSpaced(3 * bins_, 0, 1));
    means.col(0) = turns.segment(bins_, bins_);
    return means;
  }

  // Wiener's filter on the profile's coefficients. Higher harmonics are judged with more of their neighbours.
  [[nodiscard]] Matrix<float> shrunk(const Matrix<float>& coefficients) const {
    Matrix<float> kept(coefficients.rows(), 1);
    for (Index k = 0; k < bins_ / 2; ++k) {
      const Index first = k - k / 4;
      const Index count = std::min(k + k / 4 + 1, bins_ / 2) - first;
      float power = 0;
      float noise = 0;
      for (Index i = 2 * first; i < 2 * (first + count); ++i) {
        power += coefficients(i, 0) * coefficients(i, 0);
        for (Index null = 1; null <= kNulls; ++null) noise += coefficients(i, null) * coefficients(i, null) / kNulls;
      }
      const float doubt = noise * (1 + 1 / std::sqrt(static_cast<float>(count)));
      const float gain = power > doubt ? 1 - doubt / power : 0;
      for (const Index i : {2 * k, 2 * k + 1}) kept(i) = gain * coefficients(i, 0);
    }
    return kept;
  }

  Index bins_;
  Index width_;
  Vector<float> places_;     // of each row, in bins
  Matrix<float> signs_;      // kNulls x rows, constant within a cycle
  Matrix<float> harmonics_;  // orthonormal; a cosine and a sine for each
};

// The classical decomposition, by backfitting: each profile is fitted to what the others and a moving average leave.
Vector<float> seasonalPart(const Vector<float>& column, const std::vector<Cycle>& cycles, const Vector<double>& times) {
  constexpr int kSweeps = 3;
  std::vector<Vector<float>> profiles(cycles.size(), Vector<float>::Zero(column.size()));
  Vector<float> total = Vector<float>::Zero(column.size());
  for (int sweep = 0; sweep < kSweeps; ++sweep) {
    for (size_t c = 0; c < cycles.size(); ++c) {
      Vector<float> rest = column - total;
      const Trend trend = fitTrend(rest.data(), times);
      fillLinearly(rest.data(), times, trend);
      for (Index row = 0; row < rest.size(); ++row) rest(row) -= static_cast<float>(trend.at(times(row)));
      Vector<float> cyclic = rest + profiles[c] - movingAverage(rest, cycles[c].width());
      for (Index row = 0; row < rest.size(); ++row) cyclic(row) = std::isnan(column(row)) ? NAN : cyclic(row);
      total -= profiles[c];
      profiles[c] = cycles[c].profileOf(cyclic);
      total += profiles[c];
    }
  }
  return total;
}

}  // namespace

Matrix<float> fitBaselines(const Matrix<float>& table, const Timeline& timeline) {
  std::vector<Cycle> cycles;
  for (const double period : timeline.periods) cycles.emplace_back(timeline, period);
  Matrix<float> baselines(table.rows(), table.cols());
  for (Index j = 0; j < table.cols(); ++j) {
    const Vector<float> seasonal = seasonalPart(table.col(j), cycles, timeline.times);
    const Vector<float> rest = table.col(j) - seasonal;
    const Trend trend = fitTrend(rest.data(), timeline.times);
    for (Index row = 0; row < table.rows(); ++row) {
      baselines(row, j) = seasonal(row) + static_cast<float>(trend.at(timeline.times(row)));
    }
  }
  return baselines;
}

}  // namespace dtnn
