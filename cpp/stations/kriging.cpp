#include "stations/kriging.h"

#include <algorithm>
#include <cmath>

#include "linalg/cholesky.h"
#include "support/power.h"

namespace dtnn {
namespace {

constexpr double kPowers[] = {0.5, 1, 1.5, 1.95};
constexpr double kNuggets[] = {0.002, 0.02, 0.1, 0.35, 0.7, 0.95};
constexpr double kTiny = 1e-12;

struct Prediction {
  double value;
  double variance;
};

// The kriging system around one station. Its weights are kept for as long as the same stations are heard.
class System {
 public:
  System(const Network& network, const Neighbourhood& around, Index station, const Variogram& variogram)
      : network_(network), stations_(around.nearest()), variogram_(variogram) {
    stations_.push_back(station);
    const auto count = static_cast<Index>(stations_.size());
    powers_ = zeros<float>(count, count);
  }

  void setNugget(double nugget) {
    variogram_.nugget = nugget;
    heard_.clear();
  }

  Prediction predict(const std::vector<Witness>& witnesses) {
    constexpr double kUnheard = 100;
    if (witnesses.empty()) return {0, kUnheard * variogram_.usual};
    const auto isSame = [](const Witness& a, const Witness& b) { return a.rank == b.rank && a.depth == b.depth; };
    if (!std::equal(witnesses.begin(), witnesses.end(), heard_.begin(), heard_.end(), isSame)) solve(witnesses);
    Prediction prediction{0, 1 / total_};
    for (Index i = 0; i < weights_.size(); ++i) prediction.value += weights_(i) / total_ * witnesses[i].value;
    return prediction;
  }

 private:
  // With C the covariance of the witnesses' differences from the station, the weights go as C^-1 1, and the variance is
  // 1 over their sum. Unlike the usual bordered system, C is positive definite.
  void solve(const std::vector<Witness>& witnesses) {
    heard_ = witnesses;
    const auto count = static_cast<Index>(witnesses.size());
    const Index own = powers_.rows() - 1;
    Matrix<double> covariance(count, count);
    weights_.resize(1, count);
    for (Index j = 0; j < count; ++j) {
      const auto [rank, value, depth] = witnesses[j];
      covariance(j, j) = 2 * between(rank, own) + variogram_.drift * depth;
      for (Index i = j + 1; i < count; ++i) {
        const Index other = witnesses[i].rank;
        covariance(j, i) = covariance(i, j) = between(rank, own) + between(other, own) - between(rank, other);
      }
      weights_(j) = 1;
    }
    factorCholesky(covariance);
    solveCholeskyRight(weights_, covariance);
    total_ = kTiny;
    for (Index i = 0; i < count; ++i) total_ += weights_(i);
  }

  double between(Index first, Index second) {
    float& power = powers_(first, second);
    if (power == 0) {
      const double square = network_.squaredDistance(stations_[first], stations_[second]);
      power = static_cast<float>(
          raised(square / (variogram_.distance * variogram_.distance) + kTiny, variogram_.power / 2));
    }
    return variogram_.nugget + (1 - variogram_.nugget) * power;
  }

  const Network& network_;
  std::vector<Index> stations_;  // the nearest, and then its own
  Variogram variogram_;
  Matrix<float> powers_;  // of the distances between them; 0 until one is needed
  std::vector<Witness> heard_;
  Matrix<double> weights_;
  double total_ = 1;
};

// The variogram's units, from the distances and the differences between neighbours, and the steps of each series.
Variogram measureUnits(const float* column, const Network& network, Neighbourhood& around,
                       const std::vector<Index>& sample) {
  const std::vector<Index>& readings = around.readings();
  double distances = kTiny;
  double differences = kTiny;
  double steps = 0;
  double durations = kTiny;
  for (const Index nth : sample) {
    const Index row = readings[nth];
    const Index station = network.stationOf(row);
    around.moveTo(station);
    if (around.nearest().empty()) continue;
    const Witness nearest = around.witnessesAt(network.times(row))[0];
    distances +=
        std::sqrt(network.squaredDistance(station, around.nearest()[std::min<size_t>(around.nearest().size() - 1, 1)]));
    differences += (column[row] - nearest.value) * (column[row] - nearest.value) / 2;
    if (nth == 0 || readings[nth - 1] < network.starts[station]) continue;
    const double step = column[row] - column[readings[nth - 1]];
    steps += step * step;
    durations += network.times(row) - network.times(readings[nth - 1]);
  }
  const auto count = static_cast<double>(sample.size());
  Variogram variogram;
  variogram.distance = distances / count;
  variogram.drift = std::min(steps / durations / (differences / count), 1 / kTiny);
  return variogram;
}

// Adds to the estimates of the rows from `first` to `end` how far the station's readings lie from theirs: on the whole,
// and more so beside a reading, by as much as one departure has foretold the next.
void addDepartures(const float* column, const Vector<double>& times, Index first, Index end, float* estimate) {
  std::vector<Index> rows;
  double level = 0;
  for (Index row = first; row < end; ++row) {
    if (std::isnan(column[row])) continue;
    rows.push_back(row);
    level += column[row] - estimate[row];
  }
  if (rows.empty()) return;
  const auto count = static_cast<double>(rows.size());
  level /= count + 0.5;
  const auto rest = [&](size_t k) { return column[rows[k]] - estimate[rows[k]] - level; };
  double products = 0;
  double squares = kTiny;
  for (size_t k = 0; k < rows.size(); ++k) {
    products += k > 0 ? rest(k) * rest(k - 1) : 0;
    squares += rest(k) * rest(k);
  }
  const double memory = std::clamp(products / squares, 0.01, 0.999);
  const double pace = count / (times(rows.back()) - times(rows[0]) + 1);
  size_t next = 0;
  for (Index row = first; row < end; ++row) {
    if (!std::isnan(column[row])) {
      ++next;
      continue;
    }
    // The bridge of an Ornstein-Uhlenbeck process.
    const auto share = [&](size_t k) {
      return k < rows.size() ? raised(memory, pace * std::abs(times(row) - times(rows[k])) + 1e-6) : 0;
    };
    const double before = share(next - 1);
    const double after = share(next);
    const double pulls = (before > 0 ? before * (1 - after * after) * rest(next - 1) : 0) +
                         (after > 0 ? after * (1 - before * before) * rest(next) : 0);
    estimate[row] += static_cast<float>(level + pulls / (1 - before * before * after * after));
  }
}

// Adds to the estimates of some rows the errors at one of the neighbours, each scaled by the sizes that kriging expects
// here and there. They have a real station's offset, persistence and skew.
void addErrorsOfNeighbour(const Network& network, const Neighbourhood& around, const Variogram& variogram,
                          std::pair<Index, Index> rows, Random& random, const float* variance, float* estimate) {
  const std::vector<Witness> witnesses = around.witnessesAt(network.times(rows.first));
  if (witnesses.empty()) return;
  const Index rank = witnesses[random.below(static_cast<Index>(witnesses.size()))].rank;
  Neighbourhood aroundDonor = around;
  aroundDonor.moveTo(around.nearest()[rank]);
  System system(network, aroundDonor, around.nearest()[rank], variogram);
  double error = 0;  // where the neighbour has a gap, its last one stands
  for (Index row = rows.first; row < rows.second; ++row) {
    const Witness donor = around.witnessOf(rank, network.times(row));
    const Prediction prediction = system.predict(aroundDonor.witnessesAt(network.times(row)));
    if (donor.depth <= 1) error = (donor.value - prediction.value) / std::sqrt(prediction.variance);
    estimate[row] += static_cast<float>(error * std::sqrt(variance[row] * variogram.usual));
  }
}

}  // namespace

Variogram fitVariogram(const float* column, const Network& network, Index samples, Random& random) {
  Neighbourhood around(column, network);
  const std::vector<Index>& readings = around.readings();
  if (readings.empty()) return {};
  std::vector<Index> sample(samples);
  for (Index& nth : sample) nth = random.below(static_cast<Index>(readings.size()));
  Variogram variogram = measureUnits(column, network, around, sample);

  // For each power and nugget, sums of the errors over their predicted sizes, and of the logarithms of those sizes.
  constexpr size_t kCount = std::size(kNuggets);
  double ratios[std::size(kPowers) * kCount] = {};
  double logarithms[std::size(kPowers) * kCount] = {};
  for (const Index nth : sample) {
    const Index row = readings[nth];
    const Index station = network.stationOf(row);
    around.moveTo(station);
    const std::vector<Witness> witnesses = around.witnessesAt(network.times(row));
    size_t k = 0;
    for (const double power : kPowers) {
      variogram.power = power;
      System system(network, around, station, variogram);
      for (const double nugget : kNuggets) {
        system.setNugget(nugget);
        const Prediction prediction = system.predict(witnesses);
        ratios[k] += std::abs(prediction.value - column[row]) / std::sqrt(prediction.variance);
        logarithms[k++] += std::log(prediction.variance) / 2;
      }
    }
  }
  // The likelihood of Laplace errors, which a few wild readings do not lead.
  double least = INFINITY;
  for (size_t k = 0; k < std::size(ratios); ++k) {
    const double typical = logarithms[k] / static_cast<double>(samples);
    const double loss = std::log(ratios[k] + kTiny) + typical;
    if (!(loss < least)) continue;
    least = loss;
    variogram = {kPowers[k / kCount], kNuggets[k % kCount], variogram.distance, variogram.drift, std::exp(2 * typical)};
  }
  return variogram;
}

void krige(const float* column, const float* needed, const Network& network, const std::vector<Index>& segments,
           const Variogram& variogram, Random* draw, float* estimate, float* variance) {
  Neighbourhood around(column, network);
  for (Index first = 0, end = 0; first < network.times.size(); first = end) {
    const Index station = network.stationOf(first);
    end = std::min(network.starts[station + 1], *std::upper_bound(segments.begin(), segments.end(), first));
    if (std::find(needed + first, needed + end, 1.0F) == needed + end) continue;
    around.moveTo(station);
    System system(network, around, station, variogram);
    for (Index row = first; row < end; ++row) {
      if (needed[row] == 0 && std::isnan(column[row])) continue;
      const Prediction prediction = system.predict(around.witnessesAt(network.times(row)));
      estimate[row] = static_cast<float>(prediction.value);
      variance[row] = static_cast<float>(prediction.variance / variogram.usual);
    }
    addDepartures(column, network.times, first, end, estimate);
    if (draw != nullptr) addErrorsOfNeighbour(network, around, variogram, {first, end}, *draw, variance, estimate);
  }
}

}  // namespace dtnn
