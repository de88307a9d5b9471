#include "series/volatility.h"

#include "kernels/vector.h"

namespace dtnn {
namespace {

// For columns of about unit variance: the rounding of float32.
constexpr double kLeastVariance = 1e-12;

// Added to the local energy, as a share of the mean, so that a calm stretch does not take over the fit.
constexpr float kCalmest = 0.2F;

struct Window {
  float decay;       // of the weight, for each row of distance
  float priorCount;  // the innovations that the wider mean counts for
};

constexpr Window kAcrossColumns{0.5F, 6};
constexpr Window kWithinColumn{0.8F, 70};

// Rows that follow steps of one octave, such as those after a weekend, share a factor.
constexpr Index kOctaves = 8;  // to either side of the typical step

struct Stretch {
  Index first;
  Index count;
  Index octave;  // from 0
};

std::vector<Stretch> byStep(const Timeline& timeline) {
  std::vector<Stretch> stretches{{0, 1, kOctaves}};
  for (Index row = 1; row < timeline.rows(); ++row) {
    const Index exponent = std::ilogb(std::sqrt(2.0) * (timeline.times(row) - timeline.times(row - 1)));
    const Index octave = kOctaves + std::clamp(exponent, -kOctaves, kOctaves);
    if (octave != stretches.back().octave) stretches.push_back({row, 0, octave});
    ++stretches.back().count;
  }
  return stretches;
}

// Moves the mean energy of each octave out of `energy` and into `variance`.
void factorOut(const std::vector<Stretch>& stretches, float* energy, float* variance, const float* known) {
  constexpr double kPriorCount = 4;  // of innovations of energy 1
  double sums[2 * kOctaves + 1] = {};
  double counts[2 * kOctaves + 1] = {};
  for (const Stretch& stretch : stretches) {
    sums[stretch.octave] += dot(energy + stretch.first, known + stretch.first, stretch.count);
    counts[stretch.octave] += dot(known + stretch.first, known + stretch.first, stretch.count);
  }
  for (const Stretch& stretch : stretches) {
    const auto factor =
        static_cast<float>((sums[stretch.octave] + kPriorCount) / (counts[stretch.octave] + kPriorCount));
    simd::forEachNarrow<float>(stretch.count, [=, e = energy + stretch.first, v = variance + stretch.first](auto at) {
      at(e, at(e) / factor);
      at(v, at(v) * factor);
    });
  }
}

// The mean energy around each row, drawn towards `prior` where few innovations are known.
Vector<float> localEnergy(const float* energy, const float* known, const Vector<float>& prior, Window window) {
  Vector<float> sums = nearbySums(energy, prior.size(), window.decay);
  const Vector<float> counts = nearbySums(known, prior.size(), window.decay);
  simd::forEachNarrow<float>(sums.size(), [=, x = sums.data(), n = counts.data(), p = prior.data()](auto at) {
    at(x, (at(x) + window.priorCount * at(p)) / (at(n) + window.priorCount));
  });
  return sums;
}

}  // namespace

Vector<float> nearbySums(const float* values, Index rows, float decay) {
  constexpr float kTrace = 1e-20F;  // keeps the sums from turning subnormal, which is slow
  Vector<float> sums(rows);
  Vector<float> later(rows);
  // Each step waits for the last, so both ways are gone at once.
  float forward = 0;
  float backward = 0;
  for (Index row = 0, mirrored = rows - 1; row < rows; ++row, --mirrored) {
    sums(row) = forward = values[row] + kTrace + decay * forward;
    later(mirrored) = backward;
    backward = values[mirrored] + kTrace + decay * backward;
  }
  addScaled(sums.data(), decay, later.data(), rows);
  return sums;
}

Vector<float> variancesOf(const Matrix<float>& innovations, const Matrix<float>& known, const Vector<float>* prior) {
  const double priorCount = prior != nullptr ? 8 : 1e-30;
  Vector<float> variances(innovations.cols());
  for (Index j = 0; j < variances.size(); ++j) {
    const double energy = simd::sum<float>(known.rows(), [e = &innovations(0, j), isKnown = &known(0, j)](auto at) {
      return at(e) * at(e) * at(isKnown);
    });
    const double mean =
        (energy + priorCount * (prior != nullptr ? (*prior)(j) : 1)) / (squaredNorm(known.col(j)) + priorCount);
    variances(j) = static_cast<float>(mean + kLeastVariance);
  }
  return variances;
}

Matrix<float> precisionsOf(Matrix<float> innovations, const Matrix<float>& known, const Vector<float>& typical,
                           const Timeline& timeline) {
  const Index rows = innovations.rows();
  const std::vector<Stretch> steps = byStep(timeline);

  Matrix<float>& energies = innovations;
  Matrix<float> variances(rows, innovations.cols());
  Vector<float> rowEnergy = zeros<float>(rows);
  Vector<float> rowCount = zeros<float>(rows);
  for (Index j = 0; j < innovations.cols(); ++j) {
    float* energy = &energies(0, j);
    const float* isKnown = &known(0, j);
    simd::forEach<float>(
        rows, [=, unit = 1 / typical(j)](auto at) { at(energy, at(energy) * at(energy) * at(isKnown) * unit); });
    variances.col(j).setConstant(typical(j));
    factorOut(steps, energy, &variances(0, j), isKnown);
    addScaled(rowEnergy.data(), 1.0F, energy, rows);
    addScaled(rowCount.data(), 1.0F, isKnown, rows);
  }

  const Vector<float> shared =
      localEnergy(rowEnergy.data(), rowCount.data(), Vector<float>::Ones(rows), kAcrossColumns);
  for (Index j = 0; j < innovations.cols(); ++j) {
    const Vector<float> local = localEnergy(&energies(0, j), &known(0, j), shared, kWithinColumn);
    simd::forEach<float>(rows, [=, v = &variances(0, j), e = local.data()](auto at) {
      at(v, (1 + kCalmest) / (at(v) * (kCalmest + at(e))));
    });
  }
  return variances;
}

}  // namespace dtnn
