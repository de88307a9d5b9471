#include "texture/matches.h"

#include <cmath>

namespace dtnn::texture {
namespace {

constexpr Index kSource = -1;
constexpr Index kNeither = -2;
constexpr float kUnmatched = 1e30F;

// What a pixel of a hole counts for beside a known one, and one that is not yet trusted.
constexpr float kHoleWeight = 0.5F;
constexpr float kUntrustedWeight = 0.02F;

// The weight of the textures at nine pixels of a patch, beside the colours at all.
constexpr float kTextureWeight = 16;

// A source may be lighter or darker than its target. This share of the difference is made up, and is not charged.
constexpr float kShiftShare = 0.5F;

// No match costs less, so that in a flat area it is still the nearest source that wins.
constexpr float kLeastCost = 1e-5F;

// A source gets dearer by these shares: for each depth of the hole that it lies away, and for each use but the first.
constexpr float kPriceOfDistance = 0.4F;
constexpr float kPriceOfUse = 0.35F;

template <Index Radius, typename Visit>
[[gnu::always_inline]] inline void forSquare(Index centre, Index step, Visit visit) {
#pragma GCC unroll 1
  for (Index column = centre - Radius * step; column <= centre + Radius * step; column += step) {
#pragma GCC unroll 1
    for (Index p = column - Radius; p <= column + Radius; ++p) visit(p);
  }
}

}  // namespace

Matches::Matches(Canvas& canvas, Index spacing, Random& random)
    : canvas_(&canvas),
      random_(&random),
      spacing_(spacing),
      slots_(canvas.size, kNeither),
      weights_(canvas.size),
      uses_(canvas.size) {
  for (const Index p : canvas.sources) slots_[p] = kSource;
  for (Index p = 0; p < canvas.size; ++p) weights_(p) = static_cast<float>(canvas.states[p] == kKnown);
  trustUpTo(canvas.size);
  const std::vector<Index> steps = stepsTo(canvas, kHole, true);
  for (Index j = 0; j < canvas.cols; j += spacing) {
    for (Index i = 0; i < canvas.rows; i += spacing) {
      const Index target = canvas.at(i, j);
      if (steps[target] > kRadius) continue;
      const Index source = canvas.sources[random.below(static_cast<Index>(canvas.sources.size()))];
      slots_[target] = static_cast<Index>(matches_.size());
      matches_.push_back({target, canvas.rowOf(source) - i, canvas.colOf(source) - j, kUnmatched, {}});
    }
  }
}

bool Matches::isSource(Index p) const { return p >= 0 && p < canvas_->size && slots_[p] == kSource; }

void Matches::inherit(const Matches& coarse) {
  Canvas& canvas = *canvas_;
  const Canvas& half = *coarse.canvas_;
  // This stays where no match is inherited, as in a thin hole that had closed.
  for (const Index p : canvas.holes) {
    const Index parent = half.at(canvas.rowOf(p) / 2, canvas.colOf(p) / 2);
    canvas.colours.set(p, half.colours[parent]);
    canvas.textures.set(p, half.textures[parent]);
  }
  for (Match& match : matches_) {
    const auto above = [&](Index index) { return index / (2 * coarse.spacing_) * coarse.spacing_; };
    const Index slot = coarse.slots_[half.at(above(canvas.rowOf(match.target)), above(canvas.colOf(match.target)))];
    if (slot < 0) continue;
    Match heir = coarse.matches_[slot];
    heir.target = match.target;
    heir.down *= 2;
    heir.across *= 2;
    if (isSource(heir.target + offsetOf(heir))) match = heir;
  }
  vote();
}

void Matches::trustUpTo(Index depth) {
  trusted_ = depth;
  for (const Index p : canvas_->holes) weights_(p) = canvas_->depths[p] <= depth ? kHoleWeight : kUntrustedWeight;
}

// `weight` is that of the patch's pixels together.
void Matches::consider(Match& match, float weight, Index down, Index across) const {
  const Canvas& canvas = *canvas_;
  const Index step = canvas.step;
  const Index offset = down + across * step;
  if (!isSource(match.target + offset)) return;
  const float distance = std::sqrt(static_cast<float>(down) * static_cast<float>(down) +
                                   static_cast<float>(across) * static_cast<float>(across));
  const float price = 1 + kPriceOfDistance * distance / static_cast<float>(canvas.depth + kRadius) +
                      kPriceOfUse * std::max(uses_(match.target + offset) - 1, 0.0F);
  const float limit = (match.cost / price - kLeastCost) * weight;

  Pack squares{};
  for (Index column = match.target - 2 * step; column <= match.target + 2 * step; column += 2 * step) {
    for (Index p = column - 2; p <= column + 2; p += 2) {
      const Pack difference = canvas.textures[p] - canvas.textures[p + offset];
      squares += weights_(p) * difference * difference;
    }
  }
  squares *= kTextureWeight;
  Pack sum{};
  float cost = 0;
#pragma GCC unroll 1
  for (Index column = match.target - kRadius * step; column <= match.target + kRadius * step; column += step) {
#pragma GCC unroll 7
    for (Index i = -kRadius; i <= kRadius; ++i) {
      const Pack difference = canvas.colours[column + i] - canvas.colours[column + i + offset];
      const Pack weighted = weights_(column + i) * difference;
      sum += weighted;
      squares += weighted * difference;
    }
    // The later columns would seldom lower this.
    cost = simd::total(squares - sum * sum * (kShiftShare / weight));
    if (cost >= limit) return;
  }
  match = {match.target, down, across, (cost / weight + kLeastCost) * price, {}};
  simd::store(match.shift, sum * (kShiftShare / weight));
}

void Matches::countUses() {
  uses_.setZero();
  const float share = static_cast<float>(spacing_ * spacing_) / 25;
  for (const Match& match : matches_) {
    if (match.cost < kUnmatched)
      forSquare<2>(match.target + offsetOf(match), canvas_->step, [&](Index p) { uses_(p) += share; });
  }
}

float Matches::improve(Index reach) {
  countUses();
  const auto count = static_cast<Index>(matches_.size());
  float total = 0;
  for (Index n = 0; n < count; ++n) {
    Match& match = matches_[way_ > 0 ? n : count - 1 - n];
    float weight = 0;
    forSquare<kRadius>(match.target, canvas_->step, [&](Index p) { weight += weights_(p); });
    match.cost = kUnmatched;
    consider(match, weight, match.down, match.across);
    for (const Index back : {Index{1}, canvas_->step}) {
      const Index slot = slots_[match.target - way_ * spacing_ * back];
      if (slot >= 0 && offsetOf(matches_[slot]) != offsetOf(match))
        consider(match, weight, matches_[slot].down, matches_[slot].across);
    }
    for (Index radius = reach; radius > 0; radius /= 2) {
      const Index down = match.down + random_->below(2 * radius + 1) - radius;
      consider(match, weight, down, match.across + random_->below(2 * radius + 1) - radius);
    }
    total += match.cost * weight;
  }
  way_ = -way_;
  return total;
}

void Matches::vote() {
  Canvas& canvas = *canvas_;
  // What a pixel holds now has a vote too, which tells only if there is no other.
  constexpr float kOwnSay = 1e-12F;
  Vector<float>& says = uses_;
  const auto scale = [&](Index p, float factor) {
    canvas.colours.set(p, canvas.colours[p] * factor);
    canvas.textures.set(p, canvas.textures[p] * factor);
  };
  for (const Index p : canvas.holes) scale(p, says(p) = kOwnSay);
  for (const Match& match : matches_) {
    const Index depth = canvas.depths[match.target];
    if (match.cost == kUnmatched || depth > trusted_ + 1) continue;
    // A good match counts for more, but only a little: edges never match as well as flat areas, and would wear away.
    const float say = 1 / (std::sqrt(match.cost) * static_cast<float>((2 + depth) * (2 + depth)));
    const Index offset = offsetOf(match);
    const Pack shift = simd::load(match.shift);
    forSquare<kRadius>(match.target, canvas.step, [&](Index p) {
      if (canvas.states[p] != kHole) return;
      canvas.colours.set(p, canvas.colours[p] + say * (canvas.colours[p + offset] + shift));
      canvas.textures.set(p, canvas.textures[p] + say * canvas.textures[p + offset]);
      says(p) += say;
    });
  }
  for (const Index p : canvas.holes) scale(p, 1 / says(p));
}

std::vector<Index> Matches::bestOffsets() const {
  std::vector<Index> offsets(canvas_->size, 0);
  for (const Index p : canvas_->holes) {
    float least = kUnmatched;
    forSquare<2>(p, canvas_->step, [&](Index centre) {
      if (slots_[centre] < 0 || matches_[slots_[centre]].cost >= least) return;
      least = matches_[slots_[centre]].cost;
      offsets[p] = offsetOf(matches_[slots_[centre]]);
    });
  }
  return offsets;
}

}  // namespace dtnn::texture
