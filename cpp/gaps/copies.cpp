#include "gaps/copies.h"

#include <algorithm>

namespace dtnn {
namespace {

// A hole is picked in proportion to its size, so each pick fills an equal part of the count, with as many copies as
// that takes.
constexpr Index kPicks = 8;
constexpr int kMostCopies = 32;
// A copy that touched other gaps would be harder than the real hole, so it takes the clearest of a few places.
constexpr int kPlaces = 4;
// Below this share of readings there is no room at the hole's own end, and the copy is mirrored to the other. That is a
// last resort, since a mirrored hole moves otherwise against the scene.
constexpr float kCrowded = 0.5F;
// A copy that ends at a border, where the real hole has readings, is much harder. Each such entry counts as these gaps.
constexpr float kOpenPenalty = 8;
// A large hole would be one copy and so one sample. The first picks take only pieces of it, of at least this size.
constexpr Index kPiece = 1200;

// Where a copy goes: the hole's entry `from` lands on `to`, and each axis runs forwards (1) or backwards (-1).
struct Placement {
  PerAxis<Index> from;
  PerAxis<Index> to;
  PerAxis<Index> ways;
  PerAxis<bool> isOpen;  // along these axes the copy lies at a border on purpose
};

struct Trace {
  Placement placement;
  std::vector<Index> positions;  // at index 0 of the tied axes
  float clearness;               // the share of readings in and around it
};

class Hider {
 public:
  Hider(const Block& block, const Copying& copying, Random& random)
      : lattice_(block.lattice),
        copying_(copying),
        random_(random),
        isHole_(lattice_.size),
        isFree_(lattice_.size),
        met_(lattice_.size) {
    const Index pixels = lattice_.strides[2];
    std::vector<char> isShown(pixels, static_cast<char>(!copying.skipsLasting));
    for (Index first = 0; first < lattice_.size; first += pixels) {
      for (Index pixel = 0; pixel < pixels; ++pixel) {
        if (block.isObserved(first + pixel)) isFree_[first + pixel] = isShown[pixel] = 1;
      }
    }
    for (Index position = 0; position < lattice_.size; ++position) {
      if (block.kinds[position] != kHole || isShown[position % pixels] == 0) continue;
      isHole_[position] = 1;
      holes_.push_back(position);
    }
    PerAxis<Index> lengths{};
    for (int axis = 0; axis < kAxes; ++axis) lengths[axis] = copying.tied[axis] ? lattice_.lengths[axis] : 1;
    const Lattice tied(lengths);
    for (Index n = 0; n < tied.size; ++n) line_.push_back(lattice_.positionOf(tied.indexAt(n)));
  }

  Hidden hide() {
    // A lost slice is of another kind than any piece of it.
    const bool areSlices = copying_.tied[0] && copying_.tied[1];
    const Index piece = std::min(std::max(copying_.count / kPicks, kPiece), copying_.largest);
    const auto line = static_cast<Index>(line_.size());
    for (Index pick = 1; pick <= kPicks && !holes_.empty(); ++pick) {
      const Index seed = holes_[random_.below(static_cast<Index>(holes_.size()))];
      const Index most = ((pick <= kPicks / 4 && !areSlices ? piece : copying_.largest) + line - 1) / line;
      const auto wanted = static_cast<std::size_t>(copying_.count * pick / kPicks);
      for (int copy = 0; copy < kMostCopies && hidden_.positions.size() < wanted; ++copy) {
        Trace clearest = trace(place(seed, false), most);
        for (int n = 1; n < 2 * kPlaces && (n < kPlaces || clearest.clearness < kCrowded); ++n) {
          Trace other = trace(place(seed, n >= kPlaces), most);
          if (other.clearness > clearest.clearness) clearest = std::move(other);
        }
        take(clearest);
      }
    }
    return hidden_;
  }

 private:
  // Whether the hole runs from this entry to just one end of the data along an axis, and has room for a copy.
  [[nodiscard]] bool isOpenAlong(int axis, Index seed) const {
    const auto reaches = [&](Index way, Index steps) {
      for (Index n = 1; n < steps; ++n) {
        if (isHole_[seed + way * n * lattice_.strides[axis]] == 0) return false;
      }
      return true;
    };
    const Index before = lattice_.along(axis, seed) + 1;
    const Index after = lattice_.lengths[axis] + 1 - before;
    const bool reachesFirst = reaches(-1, before);
    if (reachesFirst == reaches(1, after) || 2 * (reachesFirst ? before : after) > lattice_.lengths[axis]) return false;
    return reachesFirst ? copying_.isFirst[axis] : copying_.isLast[axis];
  }

  // A hole at an end of the data is known from one side only, and so must its copy be. Other copies stay away
  // from the borders, where most of them would be cut off.
  Placement place(Index seed, bool mirrors) {
    constexpr int kTries = 16;
    Placement placement{lattice_.indexAt(seed), {}, {1, 1, 1, 1}, {}};
    for (int tries = 0; tries == 0 || (tries < kTries && isFree_[lattice_.positionOf(placement.to)] == 0); ++tries) {
      for (int axis = 0; axis < kAxes; ++axis) {
        if (copying_.tied[axis]) continue;
        const Index length = lattice_.lengths[axis];
        placement.isOpen[axis] = isOpenAlong(axis, seed);
        placement.ways[axis] = placement.isOpen[axis] && mirrors ? -1 : 1;
        if (!placement.isOpen[axis])
          placement.to[axis] = static_cast<Index>((0.12 + 0.76 * random_.uniform()) * static_cast<double>(length));
        else
          placement.to[axis] = placement.ways[axis] > 0 ? placement.from[axis] : length - 1 - placement.from[axis];
      }
    }
    return placement;
  }

  // Beyond its borders the block is mirrored, so a lost slice still covers a whole slice, and a hole stays bounded.
  [[nodiscard]] bool covers(const Placement& placement, PerAxis<Index> index) const {
    for (int axis = 0; axis < kAxes; ++axis) {
      const Index source = placement.from[axis] + placement.ways[axis] * (index[axis] - placement.to[axis]);
      const Index length = lattice_.lengths[axis];
      index[axis] = source < 0 ? -1 - source : source < length ? source : 2 * length - 1 - source;
    }
    return isHole_[lattice_.positionOf(index)] != 0;
  }

  // Floods up to `most` entries of the moved hole.
  Trace trace(const Placement& placement, Index most) {
    std::vector<Index> positions{lattice_.positionOf(placement.to)};
    met_[positions[0]] = ++traces_;
    float met = 1;
    float free = isFree_[positions[0]];
    for (std::size_t next = 0; next < positions.size() && static_cast<Index>(positions.size()) < most; ++next) {
      const PerAxis<Index> index = lattice_.indexAt(positions[next]);
      for (int way = 0; way < 2 * kAxes; ++way) {
        const int axis = way / 2;
        PerAxis<Index> beside = index;
        beside[axis] += way % 2 == 0 ? -1 : 1;
        if (!copying_.joined[axis]) continue;
        if (!lattice_.holds(axis, beside[axis])) {
          if (!placement.isOpen[axis] && !covers(placement, beside)) met += kOpenPenalty;
          continue;
        }
        const Index position = lattice_.positionOf(beside);
        if (met_[position] == traces_) continue;
        met_[position] = traces_;
        met += 1;
        free += static_cast<float>(isFree_[position]);
        if (covers(placement, beside)) positions.push_back(position);
      }
    }
    // A corner's copy at its own ends is the hole itself, however many readings surround it.
    return {placement, positions, isHole_[positions[0]] != 0 ? 0 : free / met};
  }

  [[nodiscard]] bool isAtCut(Index position, const Placement& placement) const {
    for (int axis = 0; axis < kAxes; ++axis) {
      const Index index = lattice_.along(axis, position) - copying_.scoredFrom[axis];
      if (!placement.isOpen[axis] && (index < 0 || index >= copying_.scoredSize[axis])) return true;
    }
    return false;
  }

  void take(const Trace& copy) {
    const bool isOpposite = std::count(copy.placement.ways.begin(), copy.placement.ways.end(), -1) > 1;
    for (const Index first : copy.positions) {
      for (const Index offset : line_) {
        const Index position = first + offset;
        if (isFree_[position] == 0) continue;
        isFree_[position] = 0;
        hidden_.positions.push_back(position);
        hidden_.inOppositeCorner += static_cast<Index>(isOpposite);
        if (!isAtCut(position, copy.placement)) hidden_.scored.push_back(position);
      }
    }
  }

  const Lattice& lattice_;
  const Copying& copying_;
  Random& random_;
  std::vector<char> isHole_;  // of the real holes that are copied
  std::vector<char> isFree_;  // observed, and not yet hidden
  std::vector<Index> met_;    // the number of the last trace that met each entry
  std::vector<Index> holes_;
  std::vector<Index> line_;  // the offsets of the entries that are lost together
  Index traces_ = 0;
  Hidden hidden_;
};

}  // namespace

Hidden hideUnderCopies(const Block& block, const Copying& copying, Random& random) {
  return Hider(block, copying, random).hide();
}

}  // namespace dtnn
