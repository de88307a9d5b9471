// An expected fill has the coarse features of the data and lacks the fine ones. So its error is taken to be a sum of
// layers of noise, from fine to coarse. An entry takes as many of them as its variance allows: only fine ones beside a
// reading, and all in the middle of a hole. Along each axis, the layers get the widths with which the fill plus the
// errors has the variogram of the readings.
#include "texture/errors.h"

#include <vector>

#include "kernels/exponential_blur.h"
#include "texture/noise.h"

namespace dtnn::texture {
namespace {

// Each layer has four times the variance of the one before, and the last has all that is left.
constexpr Index kLayers = 6;
constexpr float kFirstLayer = 1.0F / 64;  // of the mean variance

// The variogram is matched at lags of 1, 2, 4, 8 and 16, for first and second differences, at so many places.
constexpr Index kLags = 5;
constexpr float kStencils[2][3] = {{1, -1, 0}, {1, -2, 1}};
constexpr Index kPlaces = 8000;
constexpr float kLeastPlaces = 30;

// Second differences need not match more closely than this share of the first: no layer is as smooth as some data.
constexpr float kSlack = 0.5F;

// In pixels: how far around an entry its local roughness is measured.
constexpr float kSurroundings = 10;

// The widths that are tried for the first layer, and the factors by which they may grow from each layer to the next.
constexpr float kWidest = 512;
constexpr float kRung = 1.2F;
constexpr Index kRungs = 70;
constexpr std::array<float, 6> kGrowths{1, 1.5F, 2, 3, 4.5F, 8};

// From one entry to the next, the size of the error grows by at most this share of the readings' own step.
constexpr float kSteepest = 0.75F;

using Widths = std::array<Correlation, kLayers>;

struct Fit {
  Widths widths;
  float loss = 0;
};
using Fits = std::array<Fit, kGrowths.size()>;

// A difference at one lag, in units of the local roughness: its mean square at the readings, and what that is made of
// in the gaps.
struct Difference {
  Index lag = 0;
  float readings = 0;
  float fill = 0;
  float layers[kLayers][3] = {};  // the factors of each layer's correlation at 0, 1 and 2 lags
};

class Sampler {
 public:
  Sampler(Expectation& fill, Random& random) : fill_(fill), random_(random) {
    measureRoughness();
    for (int axis = 0; axis < 3; ++axis) taperAlong(axis);
    double total = 0;
    for (Index p = 0; p < fill.values.size(); ++p) {
      if (fill.variances(p) <= 0) continue;
      drawn_.push_back(p);
      total += fill.variances(p) / roughness_(p);
    }
    firstLayer_ = kFirstLayer * static_cast<float>(total) / static_cast<float>(drawn_.size() + 1);
  }

  Matrix<float> draw() {
    Matrix<float> errors = zeros<float>(fill_.values.rows(), fill_.values.cols());
    if (drawn_.empty()) return errors;
    const Fits fits[3] = {fitAlong(0), fitAlong(1), fitAlong(2)};
    // The plane's axes share one growth. A layer that was fine along one and coarse along the other would show as
    // streaks.
    std::size_t plane = 0;
    std::size_t depth = 0;
    for (std::size_t n = 1; n < kGrowths.size(); ++n) {
      if (fits[0][n].loss + fits[1][n].loss < fits[0][plane].loss + fits[1][plane].loss) plane = n;
      if (fits[2][n].loss < fits[2][depth].loss) depth = n;
    }
    const Widths widths[3] = {fits[0][plane].widths, fits[1][plane].widths, fits[2][depth].widths};
    for (Index layer = 0; layer < kLayers; ++layer) {
      const Matrix<float> noise = correlatedNoise(
          fill_.shape, fill_.channels, {widths[0][layer], widths[1][layer], widths[2][layer]}, shared_, random_);
      for (const Index p : drawn_) errors(p) += amplitude(layer, p) * noise(p);
    }
    return errors;
  }

 private:
  [[nodiscard]] bool isReading(Index p) const { return fill_.gaps(p) == 0; }
  [[nodiscard]] Index strideOf(int axis) const {
    return axis == 0 ? 1 : axis == 1 ? fill_.shape.rows : fill_.shape.pixels();
  }
  [[nodiscard]] Index lengthOf(int axis) const {
    return axis == 0 ? fill_.shape.rows : axis == 1 ? fill_.shape.cols : fill_.shape.depth / fill_.channels;
  }

  // The mean squared step between the readings around each entry, and how far the channels take their steps together.
  void measureRoughness() {
    const Matrix<float>& values = fill_.values;
    const Index channel = values.size() / fill_.channels;
    roughness_ = zeros<float>(values.rows(), values.cols());
    Matrix<float> counts = roughness_;
    double squares = 1e-12;
    double count = 1;
    double products = 0;
    double pairedSquares = 1e-12;
    for (Index p = 1; p < values.size(); ++p) {
      if (p % fill_.shape.rows == 0 || !isReading(p) || !isReading(p - 1)) continue;
      const float step = values(p) - values(p - 1);
      squares += roughness_(p) = step * step;
      count += counts(p) = 1;
      if (p < channel || !isReading(p - channel) || !isReading(p - channel - 1)) continue;
      const float other = values(p - channel) - values(p - channel - 1);
      products += step * other;
      pairedSquares += (step * step + other * other) / 2;
    }
    shared_ = std::clamp(static_cast<float>(products / pairedSquares), 0.0F, 1.0F);
    const auto mean = static_cast<float>(squares / count);
    // The block's mean takes over far from any reading, and keeps the roughness of a flat area above 0.
    const auto prior = static_cast<float>(0.01 * count / static_cast<double>(values.size()));
    for (Matrix<float>* const each : {&roughness_, &counts})
      blurExponentially(each->data(), fill_.shape, {kSurroundings, kSurroundings, 1});
    for (Index p = 0; p < values.size(); ++p) roughness_(p) = (roughness_(p) + prior * mean) / (counts(p) + prior);
  }

  // Lowers the variances beside the readings, where they would leave a step at the rim of a hole.
  void taperAlong(int axis) {
    const Index stride = strideOf(axis);
    const Index length = lengthOf(axis);
    const Index size = fill_.values.size();
    double squares = 0;
    double count = 0;
    for (Index p = 0; p < size; ++p) {
      if (p / stride % length == 0 || !isReading(p) || !isReading(p - stride)) continue;
      const float step = fill_.values(p) - fill_.values(p - stride);
      squares += step * step / roughness_(p);
      ++count;
    }
    if (count < kLeastPlaces) return;
    const float slope = kSteepest * kSteepest * static_cast<float>(squares / count);
    for (Index n = 0; n < 2 * size; ++n) {
      const Index p = n < size ? n : 2 * size - 1 - n;
      if (fill_.variances(p) <= 0 || p / stride % length == (n < size ? 0 : length - 1)) continue;
      const Index last = n < size ? p - stride : p + stride;
      if (!isReading(last) && fill_.variances(last) <= 0) continue;
      const float most = std::sqrt(fill_.variances(last)) + std::sqrt(slope * roughness_(p));
      fill_.variances(p) = std::min(fill_.variances(p), most * most);
    }
  }

  [[nodiscard]] float amplitude(Index layer, Index p) const {
    const float top = firstLayer_ * roughness_(p) * static_cast<float>(1 << (2 * layer));
    const float variance = layer + 1 < kLayers ? std::min(fill_.variances(p), top) : fill_.variances(p);
    return std::sqrt(std::max(variance - (layer > 0 ? top / 4 : 0), 0.0F));
  }

  // Its `readings` are 0 where too few places were found to tell.
  Difference measure(Index stride, Index length, Index lag, const float (&stencil)[3]) {
    const Index taps = stencil[2] == 0 ? 2 : 3;
    const Index step = lag * stride;
    // The square of the difference that starts at an entry, which has this index along the axis; -1 if there is none.
    const auto squareAt = [&](Index first, Index index, bool ofReadings) {
      if (index < 0 || index + (taps - 1) * lag >= length) return -1.0F;
      float sum = 0;
      for (Index n = 0; n < taps; ++n) {
        const Index p = first + n * step;
        if (!isReading(p) && (ofReadings || fill_.variances(p) <= 0)) return -1.0F;
        sum += stencil[n] * fill_.values(p);
      }
      return sum * sum / roughness_(first);
    };

    Difference sums{lag};
    float places[2] = {};
    for (Index n = 0; n < 20 * kPlaces && places[0] < kPlaces; ++n) {
      const Index first = random_.below(fill_.values.size());
      const float square = squareAt(first, first / stride % length, true);
      if (square < 0) continue;
      sums.readings += square;
      ++places[0];
    }
    for (Index n = 0; n < kPlaces / 2; ++n) {
      const Index gap = drawn_[random_.below(static_cast<Index>(drawn_.size()))];
      const Index first = gap - n % taps * step;
      const float square = squareAt(first, gap / stride % length - n % taps * lag, false);
      if (square < 0) continue;
      sums.fill += square;
      ++places[1];
      for (Index layer = 0; layer < kLayers; ++layer) {
        float terms[3] = {};
        for (Index tap = 0; tap < taps; ++tap) terms[tap] = stencil[tap] * amplitude(layer, first + tap * step);
        for (Index i = 0; i < 9; ++i)
          sums.layers[layer][std::abs(i / 3 - i % 3)] += terms[i / 3] * terms[i % 3] / roughness_(first);
      }
    }
    if (std::min(places[0], places[1]) < kLeastPlaces) return {};
    sums.readings = sums.readings / places[0] + 1e-6F;
    sums.fill /= places[1];
    for (Index n = 0; n < 3 * kLayers; ++n) sums.layers[n / 3][n % 3] /= places[1];
    return sums;
  }

  // For each of the growths, the best width of the first layer. The widest wins a tie, as it adds the least roughness.
  Fits fitAlong(int axis) {
    const Index length = lengthOf(axis);
    Difference differences[2 * kLags] = {};
    for (Index n = 0; n < 2 * kLags && 1 << (n / 2) < length; ++n)
      differences[n] = measure(strideOf(axis), length, 1 << (n / 2), kStencils[n % 2]);
    for (Index n = 1; n < 2 * kLags; n += 2) {
      if (differences[n].readings == 0) continue;
      differences[n].readings += kSlack * differences[n - 1].readings;
      differences[n].fill += kSlack * differences[n - 1].readings;
    }

    Fits fits;
    for (std::size_t n = 0; n < fits.size(); ++n) {
      fits[n].loss = misfit(differences, fits[n].widths);
      float first = kWidest;
      for (Index rung = 0; rung < kRungs; ++rung, first /= kRung) {
        Widths widths;
        float width = first;
        for (Correlation& layer : widths)
          layer = Correlation(std::min(std::exchange(width, width * kGrowths[n]), kWidest));
        const float loss = misfit(differences, widths);
        if (loss < fits[n].loss) fits[n] = {widths, loss};
      }
    }
    return fits;
  }

  // Short lags count for more, as they are better measured and more plainly seen.
  static float misfit(const Difference (&differences)[2 * kLags], const Widths& widths) {
    float loss = 0;
    for (const Difference& difference : differences) {
      if (difference.readings == 0) continue;
      float square = difference.fill + 1e-9F;
      for (Index n = 0; n < 3 * kLayers; ++n)
        square += difference.layers[n / 3][n % 3] * widths[n / 3].at(n % 3 * difference.lag);
      const double miss = std::log(std::abs(static_cast<double>(square)) / difference.readings);
      loss += static_cast<float>(miss * miss) / static_cast<float>(difference.lag);
    }
    return loss;
  }

  Expectation& fill_;
  Random& random_;
  Matrix<float> roughness_;
  float shared_ = 0;
  std::vector<Index> drawn_;  // the entries that have a variance
  float firstLayer_ = 0;
};

}  // namespace

Matrix<float> drawErrors(Expectation fill, Random& random) { return Sampler(fill, random).draw(); }

}  // namespace dtnn::texture
