#include "patches/matching.h"

#include <algorithm>
#include <cstring>

#include "kernels/selection.h"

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

Shape lastPlaces(Shape shape, const Search& search) {
  return {shape.rows - search.patch.rows, shape.cols - search.patch.cols, shape.depth - search.patch.depth};
}

Shape windowOf(Shape last, const Search& search) {
  return {windowLength(search.radius, last.rows), windowLength(search.radius, last.cols),
          windowLength(search.slices, last.depth)};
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

PatchMatcher::PatchMatcher(const PatchLevels& picture, const Search& search, const float* gaps)
    : picture_(picture),
      shape_(picture.shape()),
      search_(search),
      last_(lastPlaces(shape_, search)),
      isGap_(shape_.size()),
      wanting_(shape_.size()),
      distances_(windowOf(last_, search).size() + kSelectionSlack),
      positions_(distances_.size()) {
  Index pack = 0;
  for (Index k = 0; k < search.patch.depth; ++k) {
    for (Index j = 0; j < search.patch.cols; ++j) {
      for (Index i = 0; i < search.patch.rows; i += 4) packs_[pack++] = positionOf({i, j}, k);
    }
  }
  const auto unmet = static_cast<std::uint8_t>((1 << search.cover) - 1);
  for (Index i = 0; i < shape_.size(); ++i) isGap_[i] = static_cast<std::uint8_t>(gaps[i] > 0) * unmet;
}

bool PatchMatcher::fits(Shape shape, const Search& search) {
  const Shape last = lastPlaces(shape, search);
  return std::min({last.rows, last.cols, last.depth}) >= 0 && windowOf(last, search).size() >= search.size;
}

const std::vector<std::int32_t>& PatchMatcher::match(float done, Random& random) {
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
  const float spared = search_.firstSpared + (search_.lastSpared - search_.firstSpared) * done;
  // In a fixed order, the first references would always be the ones that are kept. Those that are not wanted are
  // shuffled too, or one tie that falls the other way would change every later draw.
  for (const Index slice : lattice(last_.depth, sliceStride, random.below(sliceStride))) {
    random.shuffle(references);
    for (const Place reference : references) {
      if (isWanted(positionOf(reference, slice), spared)) findGroup(reference, slice);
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

bool PatchMatcher::isWanted(Index position, float spared) const {
  // Each byte counts the low bits of one row of the packs.
  constexpr std::uint32_t kLowBits = 0x01010101;
  std::uint32_t gaps = 0;
  std::uint32_t wanting = 0;
  for (const Index offset : packs_) {
    gaps += fourBytes(isGap_.data() + position + offset) & kLowBits;
    wanting += fourBytes(wanting_.data() + position + offset) & kLowBits;
  }
  return static_cast<float>(wanting * kLowBits >> 24U) > spared * static_cast<float>(gaps * kLowBits >> 24U);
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
        const Place to = within({from.row + shift.row, from.col + shift.col});
        total += picture_.distance(positionOf(from, slice), positionOf(to, slice + step));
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
  candidates_ = 0;
  searchWindow(position, reference, slice);
  const Index first = windowStart(slice, search_.slices, last_.depth);
  const Index end = first + windowLength(search_.slices, last_.depth);
  // Near slices come first, and so win ties.
  Place tracks[2] = {reference, reference};
  for (Index away = 1; slice - away >= first || slice + away < end; ++away) {
    for (const Index way : {-1, 1}) {
      const Index other = slice + way * away;
      if (other < first || other >= end) continue;
      Place& track = tracks[way > 0 ? 1 : 0];
      if (!search_.follows) {
        searchWindow(position, reference, other);
        continue;
      }
      const Place shift = shiftOf(track, way > 0 ? other - 1 : other);
      const Place moved = within({track.row + way * shift.row, track.col + way * shift.col});
      if ((shift.row != 0 || shift.col != 0) && picture_.distance(position, positionOf(moved, other)) <
                                                    picture_.distance(position, positionOf(track, other))) {
        track = moved;
      }
      track = searchWindow(position, track, other);
    }
  }
  takeClosest(position);
}

// Adds the window's patches to the candidates, and returns the place of its closest.
PatchMatcher::Place PatchMatcher::searchWindow(Index reference, Place centre, Index slice) {
  const Index radius = search_.radius;
  const Place corner{windowStart(centre.row, radius, last_.rows), windowStart(centre.col, radius, last_.cols)};
  const Index rows = windowLength(radius, last_.rows);
  const Index cols = windowLength(radius, last_.cols);
  const Index first = positionOf(corner, slice);
  std::int32_t* const distances = distances_.data() + candidates_;
  picture_.measure(distances, reference, first, rows, cols);
  std::int32_t* column = positions_.data() + candidates_;
  for (Index j = 0; j < cols; ++j, column += rows) {
    for (Index i = 0; i < rows; i += 4)
      simd::store(column + i, simd::Ints{0, 1, 2, 3} + static_cast<std::int32_t>(first + i + j * shape_.rows));
  }
  candidates_ += rows * cols;
  if (!search_.follows) return centre;
  const Index closest = findLeast(distances, rows * cols);
  return {corner.row + closest % rows, corner.col + closest / rows};
}

void PatchMatcher::takeClosest(Index reference) {
  const Index size = search_.size;
  // Where many patches tie, as in a flat area, the reference must still be one of its group.
  distances_[std::find(positions_.begin(), positions_.end(), reference) - positions_.begin()] = -1;
  selectLeast(positions_.data(), distances_.data(), candidates_, size);
  // Neighbours in the list overlap in the picture, and a load that overlaps a recent store must wait. So they are dealt
  // out.
  for (Index first = 0; first < size / 4; ++first) {
    for (Index k = first; k < size; k += size / 4) groups_.push_back(positions_[k]);
  }
  const auto packs = packs_;
  for (auto patch = groups_.end() - size; patch != groups_.end(); ++patch) {
    std::uint8_t* const wanting = wanting_.data() + *patch;
#pragma GCC unroll 4
    for (const Index offset : packs) {
      const std::uint32_t fewer = fourBytes(wanting + offset) >> 1U & 0x7F7F7F7FU;
      std::memcpy(wanting + offset, &fewer, sizeof fewer);
    }
  }
}

}  // namespace dtnn
