#include "gaps/linear.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "support/power.h"
#include "support/random.h"

namespace dtnn {
namespace {

// Squared differences below this are all as good as none, and their inverse squares stay finite.
constexpr float kCalm = 1e-12F;

struct Moments {
  float mean;
  float variance;  // negative if there is no reading
};

// Of the entries from `first` up to `end`.
Moments momentsOf(const Block& block, Index first, Index end) {
  double count = 0;
  double sum = 0;
  double squares = 0;
  // A prime step, so that the sample does not fall in with an axis.
  for (const Index step : {end - first > 100000 ? 31 : 1, 1}) {
    if (count > 0) break;
    for (Index position = first; position < end; position += step) {
      if (!block.isObserved(position)) continue;
      count += 1;
      sum += block.values[position];
      squares += static_cast<double>(block.values[position]) * block.values[position];
    }
  }
  if (count == 0) return {0, -1};
  const double mean = sum / count;
  return {static_cast<float>(mean), std::max(static_cast<float>(squares / count - mean * mean), kCalm)};
}

// The mean squared difference of readings this far apart along an axis, or 0 if too few pairs are found.
float meanSquaredStep(const Block& block, int axis, Index lag, Random& random) {
  constexpr int kPairs = 400;
  constexpr int kLeastPairs = 12;
  const Lattice& lattice = block.lattice;
  float total = 0;
  int pairs = 0;
  for (int tries = 0; tries < 6 * kPairs && pairs < kPairs; ++tries) {
    const Index from = random.below(lattice.size);
    const Index to = from + lag * lattice.strides[axis];
    if (!block.isObserved(from) || !lattice.holds(axis, lattice.along(axis, from) + lag) || !block.isObserved(to))
      continue;
    total += (block.values[to] - block.values[from]) * (block.values[to] - block.values[from]);
    ++pairs;
  }
  return pairs < kLeastPairs ? 0 : total / static_cast<float>(pairs) + kCalm;
}

// The variogram: for each lag, the mean squared difference. It is measured at powers of 2, and is a power law between
// them and below them. Beyond them it grows as a random walk's does. With no measure, the readings count as unrelated.
std::vector<float> variogramOf(const Block& block, int axis, float variance) {
  const Index length = block.lattice.lengths[axis];
  std::vector<float> variogram(length, 2 * variance);
  const auto extend = [&](Index from, Index first, Index end, float power) {
    for (Index lag = first; lag < end; ++lag)
      variogram[lag] = variogram[from] * raised(static_cast<float>(lag) / static_cast<float>(from), power);
  };
  Random random(axis);
  std::vector<Index> known;
  for (Index lag = 1; lag < length; lag *= 2) {
    const float measured = meanSquaredStep(block, axis, lag, random);
    if (measured == 0) continue;
    variogram[lag] = known.empty() ? measured : std::max(measured, variogram[known.back()]);
    if (known.empty()) {
      extend(lag, 1, lag, 1);
    } else {
      const Index last = known.back();
      const float power =
          std::log(variogram[lag] / variogram[last]) / std::log(static_cast<float>(lag) / static_cast<float>(last));
      extend(last, known.size() == 1 ? 1 : last + 1, lag, power);
    }
    known.push_back(lag);
  }
  if (!known.empty()) extend(known.back(), known.back() + 1, length, 1);
  return variogram;
}

// Between whole lags, at which uneven times mostly lie, it is a line. Below them it is a power law, and beyond a walk.
[[gnu::noinline]] float betweenLags(const std::vector<float>& variogram, float lag) {
  const auto last = static_cast<Index>(variogram.size()) - 1;
  if (lag < 1) return variogram[1] * raised(lag, last > 1 ? std::log(variogram[2] / variogram[1]) / std::log(2.0F) : 1);
  const auto below = static_cast<Index>(lag);
  if (below >= last) return variogram[last] * lag / static_cast<float>(last);
  return variogram[below] + (lag - static_cast<float>(below)) * (variogram[below + 1] - variogram[below]);
}

// Guesses are weighed by the inverse square of their variance, since their errors are far from independent.
class Blend {
 public:
  Blend(Index size, float* estimate, float* variance) : weights_(size), estimate_(estimate), variance_(variance) {}

  [[nodiscard]] bool has(Index position) const { return weights_[position] > 0; }
  [[nodiscard]] float varianceAt(Index position) const { return variance_[position]; }

  void add(Index position, float guess, float variance) {
    const float weight = 1 / (variance * variance + kCalm * kCalm);
    const float share = weight / (weights_[position] += weight);
    estimate_[position] += share * (guess - estimate_[position]);
    variance_[position] += share * (variance - variance_[position]);
  }

 private:
  std::vector<float> weights_;
  float* estimate_;
  float* variance_;
};

// Guesses the run of gaps that starts at `first`, which has this index along the axis.
void bridge(const Block& block, int axis, Index first, Index index, const std::vector<float>& variogram, Blend& blend) {
  const Index stride = block.lattice.strides[axis];
  const Index room = block.lattice.lengths[axis] - index;
  Index count = 1;
  while (count < room && !block.isObserved(first + count * stride)) ++count;
  const bool hasBefore = index > 0;
  const bool hasAfter = count < room;
  if (!hasBefore && !hasAfter) return;
  const Index nearest = hasBefore ? first - stride : first + count * stride;
  const float before = block.values[nearest];
  const float inherited = blend.varianceAt(nearest);  // of a gap that counts as a reading
  // These count from the run's first gap.
  const auto distance = [&](Index from, Index to) { return block.spacing.between(axis, index + from, index + to); };
  const auto change = [&, isEven = axis != block.spacing.axis](Index from, Index to) {
    return isEven ? variogram[to - from] : betweenLags(variogram, distance(from, to));
  };
  if (hasBefore != hasAfter) {
    for (Index n = 0; n < count; ++n)
      blend.add(first + n * stride, before, inherited + (hasBefore ? change(-1, n) : change(n, count)));
    return;
  }
  const float rise = block.values[first + count * stride] - before;
  const float across = change(-1, count);
  // Ends that differ more than is usual have an edge or a movement between them.
  const float unrest = 0.5F + 0.5F * rise * rise / across;
  for (Index n = 0; n < count; ++n) {
    const float t = distance(-1, n) / distance(-1, count);
    const float near = change(-1, n);
    const float far = change(n, count);
    const float variance = std::max((1 - t) * near + t * far - t * (1 - t) * across, 0.05F * std::min(near, far));
    blend.add(first + n * stride, before + t * rise, inherited + unrest * variance);
  }
}

}  // namespace

void fillLinearly(const Block& block, float* estimate, float* variance) {
  const Moments moments = momentsOf(block, 0, block.lattice.size);
  if (moments.variance < 0) return;
  const Lattice& lattice = block.lattice;
  PerAxis<std::vector<float>> variograms;
  for (int axis = 0; axis < kAxes; ++axis) variograms[axis] = variogramOf(block, axis, moments.variance);

  Blend blend(lattice.size, estimate, variance);
  const auto bridgeAll = [&](const Block& known) {
    const auto isGap = [&](Index position) { return !known.isObserved(position); };
    lattice.forEachWhere(isGap, [&](Index position, const PerAxis<Index>& index) {
      for (int axis = 0; axis < kAxes; ++axis) {
        if (lattice.lengths[axis] > 1 && (index[axis] == 0 || known.isObserved(position - lattice.strides[axis])))
          bridge(known, axis, position, index[axis], variograms[axis], blend);
      }
    });
  };
  bridgeAll(block);

  // Where lost slices cross, no line meets a reading. Those gaps are bridged from the ones that were, axis by axis.
  std::vector<float> unreached;
  for (int pass = 1; pass < kAxes; ++pass) {
    unreached.clear();
    for (Index position = 0; position < lattice.size; ++position) {
      if (block.isObserved(position) || blend.has(position)) continue;
      unreached.resize(lattice.size, kObserved);
      unreached[position] = kHole;
    }
    if (unreached.empty()) break;
    bridgeAll({lattice, estimate, unreached.data(), block.spacing});
  }
  // The channel's mean is one more guess. Under Student's t with 3 degrees of freedom, it says little of a peak far
  // from it.
  const Index entries = lattice.size / lattice.lengths[kAxes - 1];
  for (Index first = 0; first < lattice.size; first += entries) {
    const Moments own = entries == lattice.size ? moments : momentsOf(block, first, first + entries);
    const float mean = own.variance < 0 ? moments.mean : own.mean;
    for (Index position = first; position < first + entries; ++position) {
      if (block.isObserved(position)) continue;
      const float away = estimate[position] - mean;
      blend.add(position, mean, blend.has(position) ? (3 * moments.variance + away * away) / 4 : moments.variance);
    }
  }
}

}  // namespace dtnn
