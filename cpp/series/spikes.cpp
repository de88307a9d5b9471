#include "series/spikes.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

namespace dtnn {
namespace {

// The rows of five successive readings.
using Window = std::array<Index, 5>;

// Of the middle reading, against the median of the five.
double sizeOfLeap(const Vector<double>& values, const Window& rows, double unit) {
  // A spike also stands off this many times as far as the others move, so a turbulent stretch has none.
  constexpr double kLocalFactor = 3;
  std::array<double, 5> sorted{};
  for (size_t k = 0; k < rows.size(); ++k) {
    size_t place = k;
    for (; place > 0 && sorted[place - 1] > values(rows[k]); --place) sorted[place] = sorted[place - 1];
    sorted[place] = values(rows[k]);
  }
  const double offset = values(rows[2]) - sorted[2];
  const double side = offset > 0 ? 1 : -1;
  const double before = values(rows[1]) - values(rows[0]);
  const double after = values(rows[3]) - values(rows[4]);
  // Readings that climb to it and down again show an event, such as a flood.
  if (std::min(side * before, side * after) > unit / 2) return 0;
  // The first measure is too large beside a second spike, and the second across a long gap.
  const double movement =
      std::min(std::max(std::abs(before), std::abs(after)), offset > 0 ? sorted[2] - sorted[1] : sorted[3] - sorted[2]);
  // With gaps on both sides, a reading may be all that is seen of a real event.
  const auto distance = static_cast<double>(std::min(rows[2] - rows[1], rows[3] - rows[2]));
  return std::abs(offset) / std::max(unit * distance, kLocalFactor * movement);
}

}  // namespace

double fitLeapUnit(const Vector<double>& values) {
  constexpr double kSteps = 5;
  constexpr size_t kLeastSteps = 30;
  constexpr Index kSample = 4096;
  const Index stride = values.size() / kSample + 1;
  std::vector<double> steps;
  double last = NAN;
  for (Index row = 0, count = 0; row < values.size(); ++row) {
    if (std::isnan(values(row))) continue;
    const double step = std::abs(values(row) - std::exchange(last, values(row)));
    if (step > 0 && count++ % stride == 0) steps.push_back(step);
  }
  if (steps.size() < kLeastSteps) return 0;
  // The step that a tenth exceed.
  std::make_heap(steps.begin(), steps.end());
  for (size_t above = (steps.size() - 1) / 10; above > 0; --above) {
    std::pop_heap(steps.begin(), steps.end());
    steps.pop_back();
  }
  return std::min(kSteps * steps.front(), std::numeric_limits<double>::max());
}

std::vector<Leap> findLeaps(const Vector<double>& values, const std::vector<Index>& starts, double unit) {
  std::vector<Leap> leaps;
  for (size_t k = 1; k < starts.size() && unit > 0; ++k) {
    Window rows{-1, -1, -1, -1, -1};
    for (Index next = starts[k - 1]; next < starts[k]; ++next) {
      if (std::isnan(values(next))) continue;
      rows = {rows[1], rows[2], rows[3], rows[4], next};
      if (rows[0] < 0) continue;
      const double value = values(rows[2]);
      const double step = std::max(std::abs(value - values(rows[1])), std::abs(value - values(rows[3])));
      if (step > unit / 2) leaps.push_back({rows[2], sizeOfLeap(values, rows, unit)});
    }
  }
  return leaps;
}

}  // namespace dtnn
