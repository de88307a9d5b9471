#include "patches/matching.h"

#include <algorithm>
#include <cstring>
#include <limits>
#include <utility>

namespace dtnn {
namespace {

// Motion is first found for cells of about this side, as far as this from one slice to the next.
constexpr Index kCellSide = 40;
constexpr Index kFastest = 24;

Index windowLength(Index radius, Index last) { return std::min(2 * radius, last) + 1; }

// The first index of a window about a centre, moved so that it stays within 0 to `last`.
Index windowStart(Index centre, Index radius, Index last) {
  return std::clamp<Index>(centre - radius, 0, last + 1 - windowLength(radius, last));
}

// 0, then every stride from an offset on, then `last`.
std::vector<Index> lattice(Index last, Index stride, Index offset) {
  std::vector<Index> indices{0};
  for (Index i = offset > 0 ? offset : stride; i < last; i += stride) indices.push_back(i);
  if (last > 0) indices.push_back(last);
  return indices;
}

std::uint32_t fourBytes(const std::uint8_t* from) {
  std::uint32_t word = 0;
  std::memcpy(&word, from, sizeof word);
  return word;
}

}  // namespace

PatchMatcher::PatchMatcher(Shape shape, const Search& search, const float* gaps)
    : shape_(shape),
      search_(search),
      last_{shape.rows - search.patch.rows, shape.cols - search.patch.cols, shape.depth - search.patch.depth},
      guide_(shape, search.patch),
      isGap_(shape.size()),
      wanting_(shape.size()),
      distances_(windowLength(search.radius, last_.rows) * windowLength(search.radius, last_.cols)),
      closest_(search.size) {
  Index pack = 0;
  for (Index k = 0; k < search.patch.depth; ++k) {
    for (Index j = 0; j < search.patch.cols; ++j) {
      for (Index i = 0; i < search.patch.rows; i += 4) packs_[pack++] = positionOf({i, j}, k);
    }
  }
  const auto unmet = static_cast<std::uint8_t>((1 << search.cover) - 1);
  for (Index i = 0; i < shape.size(); ++i) isGap_[i] = static_cast<std::uint8_t>(gaps[i] > 0) * unmet;
}

bool PatchMatcher::fits(Shape shape, const Search& search) {
  const Shape last{shape.rows - search.patch.rows, shape.cols - search.patch.cols, shape.depth - search.patch.depth};
  if (std::min({last.rows, last.cols, last.depth}) < 0) return false;
  const Shape window{windowLength(search.radius, last.rows), windowLength(search.radius, last.cols),
                     windowLength(search.slices, last.depth)};
  return window.size() >= search.size;
}

const std::vector<std::int32_t>& PatchMatcher::match(const float* picture, Random& random) {
  guide_.draw(picture);
  if (search_.follows && shifts_.empty()) findShifts();
  wanting_ = isGap_;
  groups_.clear();

  const Index stride = search_.stride;
  std::vector<Place> references;
  const std::vector<Index> rows = lattice(last_.rows, stride, random.below(stride));
  for (const Index col : lattice(last_.cols, stride, random.below(stride))) {
    for (const Index row : rows) references.push_back({row, col});
  }
  const Index sliceStride = std::max<Index>(search_.patch.depth / 2, 1);
  // In a fixed order, the first references would always be the ones that are kept.
  for (const Index slice : lattice(last_.depth, sliceStride, random.below(sliceStride))) {
    random.shuffle(references);
    for (const Place reference : references) {
      if (isWanted(positionOf(reference, slice))) findGroup(reference, slice);
    }
  }
  return groups_;
}

Index PatchMatcher::positionOf(Place place, Index slice) const {
  return place.row + shape_.rows * (place.col + shape_.cols * slice);
}

PatchMatcher::Place PatchMatcher::within(Place place) const {
  return {std::clamp<Index>(place.row, 0, last_.rows), std::clamp<Index>(place.col, 0, last_.cols)};
}

bool PatchMatcher::hasGaps(Index position) const {
  return std::any_of(packs_.begin(), packs_.end(),
                     [&](Index offset) { return fourBytes(isGap_.data() + position + offset) != 0; });
}

bool PatchMatcher::isWanted(Index position) const {
  // Each byte counts the low bits of one row of the packs.
  constexpr std::uint32_t kLowBits = 0x01010101;
  std::uint32_t gaps = 0;
  std::uint32_t wanting = 0;
  for (const Index offset : packs_) {
    gaps += fourBytes(isGap_.data() + position + offset) & kLowBits;
    wanting += fourBytes(wanting_.data() + position + offset) & kLowBits;
  }
  return static_cast<float>(wanting * kLowBits >> 24U) > search_.spared * static_cast<float>(gaps * kLowBits >> 24U);
}

PatchMatcher::Place PatchMatcher::shiftOf(Place place, Index slice) const {
  const Index row = place.row * cells_.row / (last_.rows + 1);
  const Index col = place.col * cells_.col / (last_.cols + 1);
  return shifts_[row + cells_.row * (col + cells_.col * slice)];
}

// A small window would lose a fast pan. So four patches of each cell look together for where it goes: from standing
// still, from its last shift, and at steps of 3 all around if neither matches as well as a patch beside them does.
void PatchMatcher::findShifts() {
  cells_ = {last_.rows / kCellSide + 1, last_.cols / kCellSide + 1};
  const Index count = cells_.row * cells_.col;
  for (Index n = 0; n < count * last_.depth; ++n) {
    const Index slice = n / count;
    const auto mismatch = [&](Place shift, Index step) {
      std::int64_t total = 0;
      for (Index corner = 0; corner < 4; ++corner) {
        const Place from{(4 * (n % cells_.row) + 1 + 2 * (corner % 2)) * last_.rows / (4 * cells_.row),
                         (4 * (n % count / cells_.row) + 1 + 2 * (corner / 2)) * last_.cols / (4 * cells_.col)};
        guide_.aimAt(positionOf(from, slice));
        total += guide_.distanceTo(positionOf(within({from.row + shift.row, from.col + shift.col}), slice + step));
      }
      return total;
    };
    Place best{0, 0};
    std::int64_t least = mismatch(best, 1);
    const auto searchAround = [&](Place centre, Index radius, Index step) {
      for (Index j = -radius; j <= radius; j += step) {
        for (Index i = -radius; i <= radius; i += step) {
          const std::int64_t found = mismatch({centre.row + i, centre.col + j}, 1);
          if (found >= least) continue;
          least = found;
          best = {centre.row + i, centre.col + j};
        }
      }
    };
    if (slice > 0) searchAround(shifts_[n - count], 1, 1);
    if (2 * least > mismatch({1, 1}, 0)) searchAround({0, 0}, kFastest, 3);
    searchAround(best, 1, 1);
    shifts_.push_back(best);
  }
}

void PatchMatcher::findGroup(Place reference, Index slice) {
  const Index position = positionOf(reference, slice);
  guide_.aimAt(position);
  std::fill(closest_.begin(), closest_.end(), std::numeric_limits<std::int64_t>::max());
  searchWindow(reference, slice);
  const Index first = windowStart(slice, search_.slices, last_.depth);
  const Index end = first + windowLength(search_.slices, last_.depth);
  // Near slices first: they have the closest patches, and the sooner those are found, the fewer others are inserted.
  Place tracks[2] = {reference, reference};
  for (Index away = 1; slice - away >= first || slice + away < end; ++away) {
    for (const Index way : {-1, 1}) {
      const Index other = slice + way * away;
      if (other < first || other >= end) continue;
      Place& track = tracks[way > 0 ? 1 : 0];
      if (!search_.follows) {
        searchWindow(reference, other);
        continue;
      }
      const Place shift = shiftOf(track, way > 0 ? other - 1 : other);
      const Place moved = within({track.row + way * shift.row, track.col + way * shift.col});
      if ((shift.row != 0 || shift.col != 0) &&
          guide_.distanceTo(positionOf(moved, other)) < guide_.distanceTo(positionOf(track, other))) {
        track = moved;
      }
      track = searchWindow(track, other);
    }
  }

  // Where many patches tie, as in a flat area, the reference must still be one of its group.
  const auto positionIn = [](std::int64_t entry) { return static_cast<std::int32_t>(entry & 0x7FFFFFFF); };
  if (closest_.back() >> 32 == 0 && std::find(closest_.begin(), closest_.end(), position) == closest_.end())
    closest_.front() = position;
  for (const std::int64_t entry : closest_) {
    groups_.push_back(positionIn(entry));
    std::uint8_t* const patch = wanting_.data() + positionIn(entry);
    for (const Index offset : packs_) {
      const std::uint32_t fewer = fourBytes(patch + offset) >> 1U & 0x7F7F7F7FU;
      std::memcpy(patch + offset, &fewer, sizeof fewer);
    }
  }
}

// Adds the window's patches to the closest so far, and returns the place of its own closest.
PatchMatcher::Place PatchMatcher::searchWindow(Place centre, Index slice) {
  const Index radius = search_.radius;
  const Place corner{windowStart(centre.row, radius, last_.rows), windowStart(centre.col, radius, last_.cols)};
  const Index rows = windowLength(radius, last_.rows);
  const Index cols = windowLength(radius, last_.cols);
  const Index first = positionOf(corner, slice);
  guide_.measure(distances_.data(), first, rows, cols);

  std::int64_t* const closest = closest_.data();
  std::int64_t* const furthest = &closest_.back();
  const std::int32_t* distance = distances_.data();
  std::int64_t least = std::numeric_limits<std::int64_t>::max();
  for (Index j = 0; j < cols; ++j) {
    for (Index position = first + j * shape_.rows, end = position + rows; position < end; ++position) {
      const std::int64_t entry = std::int64_t{*distance++} << 32 | position;
      least = std::min(least, entry);
      if (entry >= *furthest) continue;
      std::int64_t* slot = furthest;
      for (; slot != closest && slot[-1] > entry; --slot) *slot = slot[-1];
      *slot = entry;
    }
  }
  const auto inSlice = static_cast<Index>(least & 0x7FFFFFFF) - slice * shape_.pixels();
  return {inSlice % shape_.rows, inSlice / shape_.rows};
}

}  // namespace dtnn
