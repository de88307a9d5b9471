#include "series/baseline.h"

#include "algebra/fft.h"
#include "kernels/multiply.h"
#include "kernels/simd.h"
#include "support/random.h"

namespace dtnn {
namespace {

// The sums of a column's cycles under random signs hold its noise without its profile. This many are taken.
constexpr Index kNulls = simd::kLanes<float>;

Index binsFor(double period) {
  constexpr double kMostBins = 512;
  return std::lround(std::min(period == std::round(period) ? period : std::max(period, 16.0), kMostBins));
}

// The phase of each row, in bins.
Vector<float> placesIn(const Timeline& timeline, double period) {
  const auto bins = static_cast<double>(binsFor(period));
  Vector<float> places(timeline.rows());
  for (Index row = 0; row < places.size(); ++row) places(row) = static_cast<float>(timeline.phase(row, period) * bins);
  return places;
}

// Adds `factor` times a profile, interpolated at each place.
void addProfile(float* column, float factor, const float* profile, Index bins, const Vector<float>& places) {
  for (Index row = 0; row < places.size(); ++row) {
    const auto whole = static_cast<Index>(places(row));
    const float share = places(row) - static_cast<float>(whole);
    const Index bin = whole < bins ? whole : 0;
    column[row] += factor * ((1 - share) * profile[bin] + share * profile[bin + 1 < bins ? bin + 1 : 0]);
  }
}

// One period, cut into bins of phase.
class Cycle {
 public:
  Cycle(const Timeline& timeline, double period)
      : bins_(binsFor(period)),
        width_(std::max<Index>(std::lround(timeline.rowsIn(period)), 1)),
        places_(placesIn(timeline, period)),
        binOf_(timeline.rows()),
        signs_(kNulls, timeline.rows()),
        harmonics_(bins_, 2 * (bins_ / 2)) {
    Random random(1);
    for (Index row = 0; row < timeline.rows(); ++row) {
      binOf_[row] = static_cast<Index>(std::floor(places_(row) + 0.5F)) % bins_;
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

  [[nodiscard]] Index bins() const { return bins_; }
  [[nodiscard]] const Vector<float>& places() const { return places_; }

  // The profile of values that have NaN in their gaps.
  [[nodiscard]] Matrix<float> profileOf(const Vector<float>& values) const {
    return product(harmonics_, shrunk(product(harmonics_.transpose(), binMeans(values))));
  }

 private:
  // The first column is the mean of each bin, and the others are the nulls.
  [[nodiscard]] Matrix<float> binMeans(const Vector<float>& values) const {
    const std::vector<Index> observed = observedRows(values.data(), values.size());
    Matrix<float> means = zeros<float>(bins_, 1 + kNulls);
    Matrix<float> nulls = zeros<float>(kNulls, bins_);
    Vector<float> counts = zeros<float>(bins_);
    for (const Index row : observed) {
      ++counts(binOf_[row]);
      means(binOf_[row], 0) += values(row);
    }
    for (Index bin = 0; bin < bins_; ++bin) means(bin, 0) /= std::max(counts(bin), 1.0F);
    for (const Index row : observed) {
      const Index bin = binOf_[row];
      // A lone observation may be all noise.
      const float noise = values(row) - (counts(bin) > 1 ? means(bin, 0) : 0);
      simd::store(&nulls(0, bin), simd::load(&nulls(0, bin)) + noise * simd::load(&signs_(0, row)));
    }
    for (Index bin = 0; bin < bins_; ++bin) {
      const float scale = 1 / std::sqrt(std::max(counts(bin) * (counts(bin) - 1), 1.0F));
      for (Index k = 0; k < kNulls; ++k) means(bin, 1 + k) = scale * nulls(k, bin);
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
      const float threshold = noise * (1 + 1 / std::sqrt(static_cast<float>(count)));
      const float gain = power > threshold ? 1 - threshold / power : 0;
      for (const Index i : {2 * k, 2 * k + 1}) kept(i) = gain * coefficients(i, 0);
    }
    return kept;
  }

  Index bins_;
  Index width_;
  Vector<float> places_;      // of each row, in bins
  std::vector<Index> binOf_;  // the nearest to each row
  Matrix<float> signs_;       // kNulls x rows, constant within a cycle
  Matrix<float> harmonics_;   // orthonormal; a cosine and a sine for each
};

// What is left of each segment without its trend and its moving average.
Vector<float> fluctuations(const Vector<float>& column, const Timeline& timeline, Index width) {
  Vector<float> result(column.size());
  for (Index k = 0; k < timeline.segments(); ++k) {
    const Index start = timeline.starts[k];
    const Vector<double> times = timeline.times.segment(start, timeline.length(k));
    Vector<float> rest = column.segment(start, times.size());
    const Trend trend = fitTrend(rest.data(), times);
    fillLinearly(rest.data(), times, trend);
    for (Index row = 0; row < rest.size(); ++row) rest(row) -= static_cast<float>(trend.at(times(row)));
    const Vector<float> average = movingAverage(rest, width);
    for (Index row = 0; row < rest.size(); ++row) {
      result(start + row) = std::isnan(column(start + row)) ? NAN : rest(row) - average(row);
    }
  }
  return result;
}

// The classical decomposition, by backfitting: each profile is fitted to what the others and a moving average leave.
// The profiles start at 0, and are taken off the column.
void fitProfiles(float* profiles, Vector<float>& column, const std::vector<Cycle>& cycles, const Timeline& timeline) {
  const int sweeps = cycles.size() > 1 ? 3 : 2;
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    float* profile = profiles;
    for (const Cycle& cycle : cycles) {
      Vector<float> cyclic = fluctuations(column, timeline, cycle.width());
      if (sweep > 0) {
        addProfile(cyclic.data(), 1, profile, cycle.bins(), cycle.places());
        addProfile(column.data(), 1, profile, cycle.bins(), cycle.places());
      }
      std::copy_n(cycle.profileOf(cyclic).data(), cycle.bins(), profile);
      addProfile(column.data(), -1, profile, cycle.bins(), cycle.places());
      profile += cycle.bins();
    }
  }
}

// The turn of the profiles, in bins, that leaves the smallest steps from one reading to the next.
Index bestTurn(const Matrix<float>& rest, const Matrix<float>& profiles, const Vector<float>& places) {
  const Index bins = profiles.rows();
  const Index rows = std::min(rest.rows(), std::max<Index>(2 * bins, 256));
  Vector<float> losses = zeros<float>(bins);
  Vector<float> twice(2 * bins + 1);
  for (Index j = 0; j < rest.cols(); ++j) {
    for (Index bin = 0; bin < twice.size(); ++bin) twice(bin) = profiles(bin % bins, j);
    const std::vector<Index> observed = observedRows(&rest(0, j), rows);
    for (size_t k = 1; k < observed.size(); ++k) {
      const float step = rest(observed[k], j) - rest(observed[k - 1], j);
      const float* to = &twice(std::lround(places(observed[k])));
      const float* from = &twice(std::lround(places(observed[k - 1])));
      simd::forEach<float>(bins, [=, loss = losses.data()](auto at) {
        const auto miss = at(to) - at(from) - step;
        at(loss, at(loss) + miss * miss);
      });
    }
  }
  return std::min_element(losses.data(), losses.data() + bins) - losses.data();
}

}  // namespace

Index countBins(const std::vector<double>& periods) {
  Index count = 0;
  for (const double period : periods) count += binsFor(period);
  return count;
}

Matrix<float> Baselines::at(const Timeline& timeline) const {
  Matrix<float> values(timeline.rows(), profiles.cols());
  for (Index j = 0; j < values.cols(); ++j) {
    for (Index row = 0; row < values.rows(); ++row)
      values(row, j) = static_cast<float>(trends[j].at(timeline.times(row)));
  }
  Index first = 0;
  for (const double period : timeline.periods) {
    const Vector<float> places = placesIn(timeline, period);
    for (Index j = 0; j < values.cols(); ++j)
      addProfile(&values(0, j), 1, &profiles(first, j), binsFor(period), places);
    first += binsFor(period);
  }
  return values;
}

Baselines fitBaselines(const Matrix<float>& table, const Timeline& timeline) {
  std::vector<Cycle> cycles;
  for (const double period : timeline.periods) cycles.emplace_back(timeline, period);
  Baselines baselines{{}, zeros<float>(countBins(timeline.periods), table.cols())};
  for (Index j = 0; j < table.cols(); ++j) {
    Vector<float> rest = table.col(j);
    fitProfiles(baselines.profiles.col(j).data(), rest, cycles, timeline);
    baselines.trends.push_back(timeline.segments() == 1 ? fitTrend(rest.data(), timeline.times)
                                                        : Trend{meanOf(rest.data(), rest.size())});
  }
  return baselines;
}

Baselines alignBaselines(Baselines baselines, const Matrix<float>& table, const Timeline& timeline) {
  Matrix<float> rest = table;
  const double begin = timeline.times(0);
  const double end = timeline.times(timeline.rows() - 1);
  Index first = 0;
  for (const double period : timeline.periods) {
    const Index bins = binsFor(period);
    const Vector<float> places = placesIn(timeline, period);
    const Index turn = bestTurn(rest, baselines.profiles.middleRows(first, bins), places);
    for (Index j = 0; j < rest.cols(); ++j) {
      float* profile = &baselines.profiles(first, j);
      std::rotate(profile, profile + turn, profile + bins);
      if (end - begin + 1 < period) std::fill_n(profile, bins, 0.0F);
      addProfile(&rest(0, j), -1, profile, bins, places);
    }
    first += bins;
  }
  for (Index j = 0; j < rest.cols(); ++j) {
    Trend& trend = baselines.trends[j];
    if (trend.slope == 0) continue;
    // Without a reading, the trend stays where it was last seen.
    const bool isSeen = !observedRows(&rest(0, j), rest.rows()).empty();
    trend = isSeen ? Trend{0, trend.slope, begin, end} : Trend{trend.at((trend.from + 2 * trend.to) / 3)};
    for (Index row = 0; row < rest.rows(); ++row) rest(row, j) -= static_cast<float>(trend.at(timeline.times(row)));
    trend.level += meanOf(&rest(0, j), rest.rows());
  }
  return baselines;
}

}  // namespace dtnn
