#include <array>
#include <cmath>
#include <vector>

#include "gaps/coarse.h"
#include "gaps/copies.h"
#include "gaps/guard.h"
#include "gaps/linear.h"
#include "tests/check.h"

namespace dtnn {
namespace {

constexpr std::array<PerAxis<Index>, 4> kLengths{{{12, 11, 1, 1}, {16, 1, 9, 1}, {10, 9, 8, 3}, {9, 10, 7, 8}}};

// A ramp along every axis, with holes where a test of the index holds.
struct Ramp {
  Lattice lattice;
  std::vector<float> truth;
  std::vector<float> values;
  std::vector<float> kinds;

  template <typename IsHole>
  Ramp(PerAxis<Index> lengths, IsHole isHole) : lattice(lengths) {
    for (Index position = 0; position < lattice.size; ++position) {
      const PerAxis<Index> index = lattice.indexAt(position);
      truth.push_back(0.01F * static_cast<float>(index[0] + 2 * index[1] + index[2] + 3 * index[3]));
      kinds.push_back(isHole(index) ? kHole : kObserved);
      values.push_back(isHole(index) ? 0 : truth.back());
    }
  }

  [[nodiscard]] Block block() const { return {lattice, values.data(), kinds.data()}; }
};

TEST(linesBridgeSlicesThatCross) {
  for (const auto& lengths : kLengths) {
    Ramp ramp(lengths, [](PerAxis<Index> index) { return index[0] == 4 || index[1] == 5 || index[2] == 3; });
    std::vector<float> variance(ramp.lattice.size);
    fillLinearly(ramp.block(), ramp.values.data(), variance.data());
    for (Index at = 0; at < ramp.lattice.size; ++at) {
      CHECK(std::abs(ramp.values[at] - ramp.truth[at]) < 2e-3F);
      CHECK((variance[at] > 0) == (ramp.kinds[at] == kHole));
    }
  }
}

TEST(theCopyOfAnOpenEndLiesAtTheOtherEnd) {
  Random random(1);
  for (const auto& lengths : kLengths) {
    const Ramp ramp(lengths, [&](PerAxis<Index> index) { return index[0] >= lengths[0] - 2; });
    const PerAxis<bool> all{true, true, true, true};
    const Copying copying{{false, true, true, true}, {true}, all, all, {}, lengths, false, 8, ramp.lattice.size};
    const Hidden hidden = hideUnderCopies(ramp.block(), copying, random);
    CHECK(static_cast<Index>(hidden.scored.size()) == 2 * ramp.lattice.size / lengths[0]);
    for (const Index position : hidden.positions) CHECK(ramp.lattice.along(0, position) < 2);
    CHECK(hidden.inOppositeCorner == 0);
  }
}

TEST(aRampSurvivesALowerResolution) {
  const PerAxis<Index> factors{4, 4, 1, 1};
  const Ramp whole({16, 16, 2, 2}, [](PerAxis<Index> /*index*/) { return false; });
  std::vector<float> means(cellsOf(whole.lattice, factors).size);
  std::vector<float> counts = means;
  coarsen(whole.block(), factors, means.data(), counts.data());
  Ramp holed(whole.lattice.lengths, [](PerAxis<Index> index) { return index[0] / 4 == 1 && index[1] / 4 == 2; });
  refine(holed.lattice, factors, means.data(), counts.data(), holed.values.data(), holed.kinds.data());
  for (Index at = 0; at < holed.lattice.size; ++at) CHECK(std::abs(holed.values[at] - holed.truth[at]) < 1e-5F);
}

TEST(theGuardDoubtsAJumpAndNotATrend) {
  Ramp ramp({10, 9, 8, 1}, [](PerAxis<Index> index) { return index[2] >= 5; });
  std::vector<float> variance(ramp.lattice.size);
  fillLinearly(ramp.block(), ramp.values.data(), variance.data());
  const Reference reference{ramp.values.data(), variance.data(), -1, 2};
  std::vector<float> fill = ramp.truth;
  CHECK(findImplausible({ramp.lattice, fill.data(), ramp.kinds.data()}, reference).empty());
  for (Index at = 5 * ramp.lattice.strides[2]; at < ramp.lattice.size; ++at) fill[at] += 0.3F;
  CHECK(findImplausible({ramp.lattice, fill.data(), ramp.kinds.data()}, reference).size() == 270);
}

}  // namespace
}  // namespace dtnn
