#include "trees/tree.h"

#include <algorithm>

#include "support/random.h"

namespace dtnn {
namespace {

using Floats = simd::Pack<float>;
using Words = simd::Pack<std::int32_t>;
using Halves = simd::Pack<std::uint16_t>;

// Predictor 4 k + b is byte b of word k, and is summed in lane k of pack b.
constexpr int kBytes = 4;

template <typename To, typename From>
To bitsAs(From from) {
  return __builtin_bit_cast(To, from);
}

struct Stretch {
  int* first;
  int* last;

  [[nodiscard]] int* begin() const { return first; }
  [[nodiscard]] int* end() const { return last; }
  [[nodiscard]] Index size() const { return last - first; }
};

struct Node {
  Stretch examples;
  Stretch queries;
  std::uint64_t seed;
};

// Rows whose predictor is above the threshold go one way, and the rest the other.
struct Split {
  int predictor = -1;
  std::uint8_t threshold = 0;
};

Codes randomCodes(Random& random) { return bitsAs<Codes>(simd::Pack<std::uint64_t>{random.bits(), random.bits()}); }

// For each predictor, a code from its least among the rows up to just under its greatest.
Codes randomThresholds(Stretch rows, const Codes* codes, Random& random) {
  Codes least = codes[*rows.first];
  Codes greatest = least;
  for (const int row : rows) {
    least = simd::least(least, codes[row]);
    greatest = simd::greatest(greatest, codes[row]);
  }
  const auto spans = bitsAs<Halves>(greatest - least);
  const auto shares = bitsAs<Halves>(randomCodes(random));
  return least + bitsAs<Codes>(((spans & 0xFF) * (shares & 0xFF) >> 8) | ((spans >> 8) * (shares >> 8) & 0xFF00));
}

// Of one random split for each predictor, that which lessens the squared error most.
Split bestSplit(Stretch rows, const Codes* codes, const float* targets, TreeSettings settings, Random& random) {
  const Codes thresholds = randomThresholds(rows, codes, random);
  const float origin = targets[*rows.first];  // so that equal targets sum to exactly 0
  Floats sums[kBytes]{};
  Words counts[kBytes]{};
  float total = 0;
  for (const int row : rows) {
    const auto above = bitsAs<Words>(codes[row] > thresholds);
    const float target = targets[row] - origin;
    total += target;
#pragma GCC unroll 4
    for (int b = 0; b < kBytes; ++b) {
      const Words mask = bitsAs<Words>(bitsAs<simd::Pack<std::uint32_t>>(above) << (24 - 8 * b)) >> 31;
      sums[b] += bitsAs<Floats>(mask & bitsAs<Words>(simd::splat(target)));
      counts[b] -= mask;
    }
  }

  // A predictor that is not tried still serves if none of the others can split the rows.
  constexpr float kUntried = 1e-12F;
  const auto count = static_cast<float>(rows.size());
  const auto leastLeaf = static_cast<float>(settings.leastLeaf);
  const auto lots = bitsAs<Words>(randomCodes(random));
  Floats bestGains{};
  Words bestBytes{};
#pragma GCC unroll 4
  for (int b = 0; b < kBytes; ++b) {
    const auto above = __builtin_convertvector(counts[b], Floats);
    const Floats excess = sums[b] - above * (total / count);
    Floats gains = excess * excess / (above * (count - above));
    gains = ((lots >> (8 * b)) & 0xFF) < static_cast<int>(256 * settings.tried) ? gains : kUntried * gains;
    const Words isBetter = (above >= leastLeaf) & (count - above >= leastLeaf) & (gains > bestGains);
    bestGains = isBetter ? gains : bestGains;
    bestBytes = isBetter ? Words{} + b : bestBytes;
  }
  int lane = 0;
  for (int k = 1; k < simd::kLanes<float>; ++k) lane = bestGains[k] > bestGains[lane] ? k : lane;
  if (bestGains[lane] == 0) return {};
  const int predictor = kBytes * lane + bestBytes[lane];
  return {predictor, thresholds[predictor]};
}

// The splits are random, so a sample tells as well as all of a large node's rows which of them is best.
Split chooseSplit(Stretch rows, const Codes* codes, const float* targets, TreeSettings settings, Random& random) {
  constexpr Index kSample = 64;
  if (rows.size() >= 2 * kSample) {
    int sample[kSample];
    const Index step = rows.size() / kSample;
    const int* row = rows.first + random.below(rows.size() - (kSample - 1) * step);
    for (Index k = 0; k < kSample; ++k) sample[k] = row[k * step];
    const Split split = bestSplit({sample, sample + kSample}, codes, targets, settings, random);
    if (split.predictor >= 0) return split;
  }
  return bestSplit(rows, codes, targets, settings, random);
}

// Both sides keep their order. Returns the first of the rows above the threshold. `spare` has room for all.
[[gnu::noinline]] int* partition(Stretch rows, const Codes* codes, Split split, int* spare) {
  const auto* column = reinterpret_cast<const std::uint8_t*>(codes) + split.predictor;
  int* middle = rows.first;
  int* above = spare;
  for (const int row : rows) {
    const auto isAbove = static_cast<int>(column[row * kPredictors] > split.threshold);
    *middle = *above = row;
    middle += 1 - isAbove;
    above += isAbove;
  }
  simd::forEachNarrow<int>(above - spare, [=](auto at) { at(middle, at(spare)); });
  return middle;
}

Stretch inOrder(std::vector<int>& order, size_t count) {
  order.resize(count + 3);
  for (size_t first = 0; first < count; first += 4)
    simd::store(&order[first], Words{0, 1, 2, 3} + static_cast<int>(first));
  return {order.data(), order.data() + count};
}

}  // namespace

const std::vector<Tree::Leaf>& Tree::leavesOf(const std::vector<Codes>& queries, const std::vector<Codes>& examples,
                                              const float* targets, std::uint64_t seed) {
  leaves_.resize(queries.size());
  spare_.resize(std::max(queries.size(), examples.size()));
  std::vector<Node> open{{inOrder(exampleOrder_, examples.size()), inOrder(queryOrder_, queries.size()), seed}};
  while (!open.empty()) {
    Node node = open.back();
    open.pop_back();
    while (node.queries.size() > 0) {
      Random random(node.seed);
      const bool maySplit = node.examples.size() >= 2 * settings_.leastLeaf;
      const Split split = maySplit ? chooseSplit(node.examples, examples.data(), targets, settings_, random) : Split{};
      if (split.predictor < 0) break;
      int* const example = partition(node.examples, examples.data(), split, spare_.data());
      int* const query = partition(node.queries, queries.data(), split, spare_.data());
      open.push_back({{example, node.examples.last}, {query, node.queries.last}, random.bits()});
      node = {{node.examples.first, example}, {node.queries.first, query}, random.bits()};
    }
    if (node.queries.size() == 0) continue;
    float sum = 0;
    for (const int example : node.examples) sum += targets[example];
    const Leaf leaf{node.examples.first, node.examples.size(), sum / static_cast<float>(node.examples.size())};
    for (const int query : node.queries) leaves_[query] = leaf;
  }
  return leaves_;
}

}  // namespace dtnn
