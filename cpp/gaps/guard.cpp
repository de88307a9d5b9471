#include "gaps/guard.h"

namespace dtnn {
namespace {

// The factor of squared error that counts as many times: 4 in the data's units.
constexpr double kFar = 16;
// In a smaller gap, a jump or a flat fill may be chance.
constexpr double kLeastEntries = 24;
// A fill is flat if it has less than this share of the trivial fill's variance.
constexpr double kFlat = 1e-3;

double square(double value) { return value * value; }

// Sums over one connected gap.
class Evidence {
 public:
  void addEntry(double fill, double trivial, double variance, bool isOutside) {
    count_ += 1;
    distance_ += square(fill - trivial);
    expected_ += variance;
    fill_.add(fill);
    trivial_.add(trivial);
    leavesRange_ = leavesRange_ || isOutside;
  }

  // The step from a reading into the gap, and the step before it, between two readings.
  void addRim(double stepIn, double stepBefore) {
    stepsIn_ += square(stepIn);
    stepsBefore_ += square(stepBefore);
  }

  [[nodiscard]] bool isImplausible() const {
    if (distance_ <= kFar * expected_) return false;
    const bool jumps = stepsIn_ > kFar * stepsBefore_ && stepsIn_ > 0;
    const bool isFlat = fill_.scatter(count_) < kFlat * trivial_.scatter(count_);
    return leavesRange_ || (count_ >= kLeastEntries && (jumps || isFlat));
  }

 private:
  struct Sums {
    double sum = 0;
    double squares = 0;

    void add(double value) {
      sum += value;
      squares += square(value);
    }
    [[nodiscard]] double scatter(double count) const { return squares - square(sum) / count; }
  };

  double count_ = 0;
  double distance_ = 0;
  double expected_ = 0;
  double stepsIn_ = 0;
  double stepsBefore_ = 0;
  Sums fill_;
  Sums trivial_;
  bool leavesRange_ = false;
};

}  // namespace

std::vector<Index> findImplausible(const Block& filled, const Reference& reference) {
  const Lattice& lattice = filled.lattice;
  const float* const values = filled.values;
  std::vector<char> isMet(lattice.size);
  const auto isNew = [&](Index at) {
    return !filled.isObserved(at) && filled.kinds[at] != kExcluded && isMet[at] == 0;
  };

  std::vector<Index> found;
  for (Index seed = 0; seed < lattice.size; ++seed) {
    // A gap is far from the trivial fill only if some entry of it is.
    if (!isNew(seed) || square(values[seed] - reference.trivial[seed]) <= kFar * reference.variance[seed]) continue;
    const std::size_t first = found.size();
    found.push_back(seed);
    isMet[seed] = 1;
    Evidence evidence;
    for (std::size_t next = first; next < found.size(); ++next) {
      const Index at = found[next];
      const bool isInside = values[at] >= reference.lowest && values[at] <= reference.highest;
      evidence.addEntry(values[at], reference.trivial[at], reference.variance[at], !isInside);
      for (int axis = 0; axis < kAxes; ++axis) {
        if (lattice.lengths[axis] == 1) continue;
        const Index index = lattice.along(axis, at);
        for (const Index way : {-1, 1}) {
          if (!lattice.holds(axis, index + way)) continue;
          const Index step = way * lattice.strides[axis];
          if (isNew(at + step)) {
            isMet[at + step] = 1;
            found.push_back(at + step);
          } else if (lattice.holds(axis, index + 2 * way) && filled.isObserved(at + step) &&
                     filled.isObserved(at + 2 * step)) {
            evidence.addRim(values[at] - values[at + step], values[at + step] - values[at + 2 * step]);
          }
        }
      }
    }
    if (!evidence.isImplausible()) found.resize(first);
  }
  return found;
}

}  // namespace dtnn
