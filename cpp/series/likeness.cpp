#include "series/likeness.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "kernels/multiply.h"
#include "kernels/vector.h"

namespace dtnn {
namespace {

constexpr Index kSampleRows = 4096;

Index startOf(Index set, Index sets, Index columns) { return static_cast<Index>(std::int64_t{columns} * set / sets); }

// Candidates x columns, both from unitColumns: the squared correlation over the rows that both have, and less for a
// candidate that lacks the rows which the column needs.
Matrix<float> usefulness(const Matrix<float>& candidates, const Matrix<float>& columns) {
  constexpr float kPriorRows = 4;
  constexpr float kLackCost = 0.25F;
  const auto seenIn = [](const Matrix<float>& units) -> Matrix<float> { return (units.array() != 0).cast<float>(); };
  const Matrix<float> seenCandidates = seenIn(candidates);
  const Matrix<float> seenColumns = seenIn(columns);
  const Matrix<float> ownSquares = product(seenCandidates.transpose(), Matrix<float>(columns.cwiseAbs2()));
  const Matrix<float> otherSquares = product(Matrix<float>(candidates.cwiseAbs2()).transpose(), seenColumns);
  const Matrix<float> shared = product(seenCandidates.transpose(), seenColumns);
  Matrix<float> result = product(candidates.transpose(), columns);
  Vector<float> offered(result.rows());
  for (Index i = 0; i < result.rows(); ++i) offered(i) = static_cast<float>(squaredNorm(seenCandidates.col(i)));
  for (Index j = 0; j < result.cols(); ++j) {
    const auto needed = static_cast<float>(static_cast<double>(columns.rows()) - squaredNorm(seenColumns.col(j)));
    for (Index i = 0; i < result.rows(); ++i) {
      const float squared = result(i, j) * result(i, j) / (ownSquares(i, j) * otherSquares(i, j) + 1e-20F);
      const float lacking = (needed - offered(i) + shared(i, j)) / (needed + 1);
      result(i, j) = squared * shared(i, j) / (shared(i, j) + kPriorRows) * (1 - kLackCost * lacking);
    }
  }
  return result;
}

// Orders the columns of some sets by which of two poles they are more like, and then each half in the same way.
void bisect(std::vector<Index>& order, const Matrix<float>& units, Index firstSet, Index endSet, Index sets) {
  if (endSet - firstSet < 2) return;
  const std::vector<Index> members(order.begin() + startOf(firstSet, sets, units.cols()),
                                   order.begin() + startOf(endSet, sets, units.cols()));
  const auto count = static_cast<Index>(members.size());
  const auto cosines = [&](const float* pole) {
    Vector<float> result(count);
    for (Index k = 0; k < count; ++k) result(k) = static_cast<float>(dot(&units(0, members[k]), pole, units.rows()));
    return result;
  };
  // The poles are the two leading principal components, turned by 45 degrees.
  Matrix<float> components(units.rows(), 2);
  components << units.col(members.front()), units.col(members.back());
  for (int step = 0; step < 8; ++step) {
    for (Index c = 0; c < 2; ++c) {
      float* component = &components(0, c);
      const Vector<float> loadings = cosines(component);
      components.col(c).setZero();
      for (Index k = 0; k < count; ++k) addScaled(component, loadings(k), &units(0, members[k]), units.rows());
      if (c == 1) {
        const auto shared = static_cast<float>(dot(component, components.data(), units.rows()));
        addScaled(component, -shared, components.data(), units.rows());
      }
      components.col(c) /= static_cast<float>(std::sqrt(squaredNorm(components.col(c))) + 1e-20);
    }
  }
  const Vector<float> first = cosines(&components(0, 0));
  const Vector<float> second = cosines(&components(0, 1));
  // Where the columns fall into unrelated families, the components are the poles themselves.
  const Vector<float> turned = 2 * first.cwiseProduct(second);
  const Vector<float> plain = first.cwiseAbs2() - second.cwiseAbs2();
  const auto spread = [&](const Vector<float>& side) { return (side.array() - side.mean()).abs().sum(); };
  Index place = startOf(firstSet, sets, units.cols());
  for (const Index k : descendingOrder(spread(turned) > spread(plain) ? turned : plain)) order[place++] = members[k];

  const Index middle = (firstSet + endSet) / 2;
  bisect(order, units, firstSet, middle, sets);
  bisect(order, units, middle, endSet, sets);
}

// `likeness` is candidates x members, and the members are the candidates from `first` on. Each guest in turn is the one
// that adds most to how well the members are known; a member is known as well as by its third best partner.
std::vector<Index> guestsAmong(const Matrix<float>& likeness, Index first) {
  constexpr size_t kMostGuests = 24;
  constexpr float kLeastGain = 0.1F;
  const Index members = likeness.cols();
  std::vector<std::array<float, 3>> partners(members);  // the likeness of the best, falling
  std::vector<bool> present(likeness.rows());
  const auto admit = [&](Index candidate) {
    present[candidate] = true;
    for (Index member = 0; member < members; ++member) {
      float value = candidate == first + member ? 0 : likeness(candidate, member);
      for (float& best : partners[member]) {
        if (value > best) std::swap(value, best);
      }
    }
  };
  for (Index member = 0; member < members; ++member) admit(first + member);
  std::vector<Index> guests;
  while (guests.size() < kMostGuests) {
    Index best = -1;
    float most = kLeastGain;
    for (Index candidate = 0; candidate < likeness.rows(); ++candidate) {
      float gain = 0;
      for (Index member = 0; member < members && !present[candidate]; ++member) {
        gain += std::max(likeness(candidate, member) - partners[member].back(), 0.0F);
      }
      if (gain > most) std::tie(best, most) = std::pair(candidate, gain);
    }
    if (best < 0) break;
    admit(guests.emplace_back(best));
  }
  return guests;
}

}  // namespace

Matrix<float> unitColumns(const Matrix<float>& table, Index most, bool steps) {
  const Index rows = std::min(table.rows(), most);
  Matrix<float> units(rows, table.cols());
  for (Index j = 0; j < table.cols(); ++j) {
    double sum = 0;
    double count = 1e-30;
    for (Index k = 0; k < rows; ++k) {
      const auto row = static_cast<Index>(std::int64_t{k} * table.rows() / rows);
      units(k, j) = table(row, j) - (!steps ? 0 : row > 0 ? table(row - 1, j) : NAN);
      if (std::isnan(units(k, j))) continue;
      sum += units(k, j);
      ++count;
    }
    for (Index k = 0; k < rows; ++k) {
      units(k, j) = std::isnan(units(k, j)) ? 0 : units(k, j) - static_cast<float>(sum / count);
    }
    units.col(j) /= static_cast<float>(std::sqrt(squaredNorm(units.col(j))) + 1e-20);
  }
  return units;
}

Matrix<float> likenessOf(const Matrix<float>& table, bool ordered) {
  Matrix<float> units = unitColumns(table, kSampleRows, false);
  Matrix<float> likeness = usefulness(units, units);
  if (ordered) {
    units = unitColumns(table, kSampleRows, true);
    likeness += usefulness(units, units);
  }
  return likeness;
}

std::vector<Index> mostAlike(const Matrix<float>& likeness, Index column, std::vector<Index> candidates, Index most) {
  candidates.erase(std::remove(candidates.begin(), candidates.end(), column), candidates.end());
  Vector<float> scores(candidates.size());
  for (Index k = 0; k < scores.size(); ++k) scores(k) = likeness(candidates[k], column);
  std::vector<Index> chosen = descendingOrder(scores);
  chosen.resize(std::min(most, scores.size()));
  for (Index& k : chosen) k = candidates[k];
  return chosen;
}

std::vector<ColumnSet> splitIntoSets(const Matrix<float>& table, Index count) {
  constexpr Index kSearched = 256;  // places to either side of a set, for its guests
  const Index columns = table.cols();
  std::vector<Index> order(columns);
  std::iota(order.begin(), order.end(), 0);
  const Matrix<float> units = unitColumns(table, kSampleRows, false);
  bisect(order, units, 0, count, count);
  Matrix<float> sorted(units.rows(), columns);
  for (Index k = 0; k < columns; ++k) sorted.col(k) = units.col(order[k]);

  std::vector<ColumnSet> sets(count);
  for (Index set = 0; set < count; ++set) {
    const Index first = startOf(set, count, columns);
    const Index end = startOf(set + 1, count, columns);
    const Index from = std::max<Index>(first - kSearched, 0);
    const Index to = std::min(end + kSearched, columns);
    const Matrix<float> likeness =
        usefulness(sorted.middleCols(from, to - from), sorted.middleCols(first, end - first));
    sets[set].members.assign(order.begin() + first, order.begin() + end);
    for (const Index guest : guestsAmong(likeness, first - from)) {
      sets[set].guests.push_back(order[from + guest]);
    }
  }
  return sets;
}

std::vector<Index> descendingOrder(const Vector<float>& values) {
  // A heap, since std::sort would add several kilobytes to the wasm.
  std::vector<Index> order(values.size());
  std::iota(order.begin(), order.end(), 0);
  const auto before = [&](Index a, Index b) { return values(a) > values(b) || (values(a) == values(b) && a < b); };
  std::make_heap(order.begin(), order.end(), before);
  std::sort_heap(order.begin(), order.end(), before);
  return order;
}

}  // namespace dtnn
