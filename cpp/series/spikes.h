// Readings of a series that leap away from their neighbours, and straight back.
#pragma once

#include <vector>

#include "support/matrix.h"

namespace dtnn {

// A reading that stands off its neighbours, by this share of what makes a spike.
struct Leap {
  Index row;
  double size;
};

// How far a spike stands off: several times the step that few exceed. 0 if the readings are too few to tell.
double fitLeapUnit(const Vector<double>& values);

// The readings beside a step of over half the unit. None is judged across the start of a segment.
std::vector<Leap> findLeaps(const Vector<double>& values, const std::vector<Index>& starts, double unit);

}  // namespace dtnn
