#include "series/periods.h"

#include "algebra/fft.h"
#include "series/interpolation.h"

namespace dtnn {
namespace {

// A cycle shows in at least this share of the changes at its own time scale; in more, if few cycles were seen.
constexpr double kLeastShare = 0.1;
constexpr double kChance = 0.75;

// The columns on a grid of this step, averaged within each cell, and less their trends.
Matrix<float> resample(const Matrix<float>& table, const Vector<double>& times, double step) {
  const Index mostCells = std::min<Index>(8 * table.rows(), 1 << 15);
  const auto cellOf = [&](Index row) {
    return std::min((times(row) - times(0)) / step + (step > 1 ? 1e-6 : 0.5), 1e9);
  };
  const Index cells = std::min(static_cast<Index>(cellOf(table.rows() - 1)) + 1, mostCells);
  Matrix<float> sums = zeros<float>(cells, table.cols());
  for (Index j = 0; j < table.cols(); ++j) {
    const Trend trend = fitTrend(&table(0, j), times);
    Vector<float> counts = zeros<float>(cells);
    for (const Index row : observedRows(&table(0, j), table.rows())) {
      const auto cell = static_cast<Index>(cellOf(row));
      if (cell >= cells) break;
      sums(cell, j) += table(row, j) - static_cast<float>(trend.at(times(row)));
      ++counts(cell);
    }
    // A cell that lacks much of its cycle would show that cycle's shape.
    const float enough = std::max(0.4F * counts.maxCoeff() * (step > 1 ? 1.0F : 0.0F), 1.0F);
    for (Index cell = 0; cell < cells; ++cell)
      sums(cell, j) = counts(cell) >= enough ? sums(cell, j) / counts(cell) : NAN;
  }
  return sums;
}

// For each lag, the sum of the squared differences between observations that far apart, and the number of such pairs.
Matrix<double> variogram(const float* column, Index rows, const Fft& fft, Index length) {
  // Two real sequences share each transform.
  Vector<Complex> valuesAndMask = Vector<Complex>::Zero(length);
  Vector<Complex> squares = valuesAndMask;
  for (const Index row : observedRows(column, rows)) {
    valuesAndMask(row) = {column[row], 1};
    squares(row) = double{column[row]} * column[row];
  }
  fft.apply(valuesAndMask);
  fft.apply(squares);
  for (Index k = 0; k < length; ++k) {
    const Complex mirrored = std::conj(valuesAndMask((length - k) % length));
    const Complex values = 0.5 * (valuesAndMask(k) + mirrored);
    const Complex twiceMask = valuesAndMask(k) - mirrored;  // times i
    const double mixed = squares(k).real() * twiceMask.imag() - squares(k).imag() * twiceMask.real();
    squares(k) = {mixed - 2 * std::norm(values), std::norm(twiceMask) / 4};
  }
  fft.apply(squares);
  Matrix<double> result(rows, 2);
  for (Index lag = 0; lag < rows; ++lag) {
    result(lag, 0) = std::max(squares(lag).real(), 0.0) / static_cast<double>(length);
    result(lag, 1) = std::round(squares(lag).imag() / static_cast<double>(length));
  }
  return result;
}

// For each lag, the share by which rows that far apart differ less than rows at half to one and a half times that lag.
// It is near 1 at a period, and near 0 for noise and drifts. The columns that show a cycle count most.
Vector<double> repetition(const Matrix<float>& table) {
  const Index rows = table.rows();
  Index length = 2;
  while (length < rows + 3 * rows / 4 + 1) length *= 2;
  const Fft fft(length, length);
  Vector<double> shares = zeros<double>(rows / 2 + 1);
  for (Index j = 0; j < table.cols(); ++j) {
    const Matrix<double> own = variogram(&table(0, j), rows, fft, length);
    Matrix<double> sums = own;
    for (Index lag = 1; lag < rows; ++lag) sums.row(lag) += sums.row(lag - 1);
    for (Index lag = 2; lag < shares.size(); ++lag) {
      const Index before = lag - lag / 2 - 1;
      const Index last = std::min(lag + lag / 2, rows - 1);
      const double around = (sums(last, 0) - sums(before, 0)) / (sums(last, 1) - sums(before, 1));
      if (own(lag, 1) < 4 || !(around > 1e-12)) continue;
      // Less what chance can do with so few pairs.
      const double share = 1 - own(lag, 0) / own(lag, 1) / around * (1 + 4 / std::sqrt(own(lag, 1)));
      shares(lag) += std::pow(std::max(share, 0.0), 2);
    }
  }
  return (shares / static_cast<double>(table.cols())).cwiseSqrt();
}

// The lag of the greatest share within `reach` of a place.
Index peakNear(const Vector<double>& shares, double place, double reach) {
  Index best = std::min<Index>(std::lround(place), shares.size() - 1);
  for (Index lag = std::lround(place - reach); lag <= std::lround(place + reach) && lag < shares.size(); ++lag) {
    if (shares(lag) > shares(best)) best = lag;
  }
  return best;
}

// Whether the next multiples of a lag repeat too, as far as they are seen. A morning's rush hour is like the evening's,
// but the time between them is no period.
bool recurs(const Vector<double>& shares, Index lag) {
  for (Index multiple = 2; multiple <= 3 && multiple * (lag + 1) < shares.size(); ++multiple) {
    const double reach = static_cast<double>(multiple * std::max<Index>(lag, 32)) / 64;
    if (shares(peakNear(shares, static_cast<double>(multiple * lag), reach)) < shares(lag) / 3) return false;
  }
  return true;
}

// The peak that is furthest above chance, up to the lag `longest`, or the shortest of its divisors that is nearly as
// high. 0 if there is none.
double strongestPeriod(const Vector<double>& shares, Index longest) {
  const auto rows = static_cast<double>(2 * shares.size());
  Index best = 0;
  double most = 0;
  for (Index lag = 2; lag <= longest && lag + 1 < shares.size(); ++lag) {
    const double excess = shares(lag) - kLeastShare - kChance * std::sqrt(static_cast<double>(lag) / rows);
    if (excess > most && shares(lag) >= std::max(shares(lag - 1), shares(lag + 1)) && recurs(shares, lag))
      std::tie(best, most) = std::pair(lag, excess);
  }
  for (Index parts = best / 2; parts > 1; --parts) {
    const double part = static_cast<double>(best) / static_cast<double>(parts);
    const Index lag = peakNear(shares, part, 0.49);
    if (shares(lag) > 0.8 * shares(best) && recurs(shares, lag)) return part;
  }
  return static_cast<double>(best);
}

// The mean share at the first few multiples of a period.
double combAt(const Vector<double>& shares, double period, Index teeth) {
  double sum = 0;
  for (Index k = 1; k <= teeth; ++k) sum += shares(peakNear(shares, static_cast<double>(k) * period, 0));
  return sum / static_cast<double>(teeth);
}

// The peaks at k periods give the period k times as closely. A period of the calendar, or else a whole one, is taken if
// it does nearly as well.
double refine(const Vector<double>& shares, double period) {
  const auto available = std::max<Index>(static_cast<Index>(static_cast<double>(shares.size() - 1) / period), 1);
  Index teeth = 1;
  for (double reach = std::max(0.5, period / 16); teeth < available;) {
    teeth = std::min(4 * teeth, available);
    const double step = 0.25 / static_cast<double>(teeth);
    const double centre = period;
    double most = combAt(shares, period, teeth);
    for (Index k = -std::lround(reach / step); k <= std::lround(reach / step); ++k) {
      const double candidate = std::max(centre + static_cast<double>(k) * step, 2.0);
      const double comb = combAt(shares, candidate, teeth);
      if (comb > most) std::tie(period, most) = std::pair(candidate, comb);
    }
    reach = std::max(0.5, period / 16) * 2 / static_cast<double>(teeth);
  }
  // Days in hours and in parts of one, weeks in hours, and years in days.
  for (const double plain : {24.0, 48.0, 96.0, 144.0, 288.0, 1440.0, 168.0, 365.25, std::round(period)}) {
    const bool near = std::abs(plain - period) <= std::max(0.5, period / 32);
    if (near && combAt(shares, plain, teeth) > 0.88 * combAt(shares, period, teeth)) return plain;
  }
  return period;
}

}  // namespace

std::vector<double> findPeriods(const Matrix<float>& table, const Vector<double>& times) {
  constexpr size_t kMostPeriods = 3;
  std::vector<double> periods;
  Vector<double> shares = repetition(resample(table, times, 1));
  for (Index longest = shares.size(); periods.size() < 2;) {
    const double period = strongestPeriod(shares, longest);
    if (period == 0) break;
    periods.insert(periods.begin(), refine(shares, period));
    longest = static_cast<Index>(period / 3);
  }
  // The means over a period are free of it, and show a longer one that it hid.
  while (!periods.empty() && periods.size() < kMostPeriods) {
    shares = repetition(resample(table, times, periods.back()));
    const double cycles = strongestPeriod(shares, shares.size());
    if (cycles == 0) break;
    periods.push_back(periods.back() * refine(shares, cycles));
  }
  return periods;
}

}  // namespace dtnn
