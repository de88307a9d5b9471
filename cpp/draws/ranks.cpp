#include "draws/ranks.h"

#include "series/likeness.h"
#include "series/timeline.h"

namespace dtnn {

Ranks::Ranks(const float* column, Index count) {
  const std::vector<Index> observed = observedRows(column, count);
  Vector<float> negated(observed.size());
  for (Index k = 0; k < negated.size(); ++k) negated(k) = -column[observed[k]];
  rows = descendingOrder(negated);
  for (Index rank = 0; rank < negated.size(); ++rank) {
    const float value = column[rows[rank] = observed[rows[rank]]];
    if (ties.empty() || ties.back().value != value) ties.push_back({value, rank, rank});
    ++ties.back().end;
  }
}

bool Ranks::isPile(const Tie& tie) const {
  constexpr Index kOneIn = 12;
  constexpr Index kLeast = 3;
  return tie.end - tie.first >= kLeast + static_cast<Index>(rows.size()) / kOneIn;
}

bool Ranks::hasPiles() const {
  return std::any_of(ties.begin(), ties.end(), [&](const Tie& tie) { return isPile(tie); });
}

}  // namespace dtnn
