#include "stations/network.h"

#include <algorithm>

#include "series/likeness.h"
#include "series/timeline.h"

namespace dtnn {

Index Network::stationOf(Index row) const {
  return std::upper_bound(starts.begin(), starts.end(), row) - starts.begin() - 1;
}

double Network::squaredDistance(Index first, Index second) const {
  double sum = 0;
  for (Index axis = 0; axis < points.rows(); ++axis) {
    const double difference = points(axis, first) - points(axis, second);
    sum += difference * difference;
  }
  return sum;
}

Neighbourhood::Neighbourhood(const float* column, const Network& network)
    : column_(column), network_(network), readings_(observedRows(column, network.times.size())) {
  const Matrix<double>& points = network.points;
  for (const Index start : network.starts)
    firsts_.push_back(std::lower_bound(readings_.begin(), readings_.end(), start) - readings_.begin());
  double spreads[3] = {};
  for (Index station = 0; station < points.cols(); ++station) {
    for (Index axis = 0; axis < 3; ++axis) spreads[axis] += std::abs(points(axis, station) - points(axis, 0));
  }
  axis_ = std::max_element(spreads, spreads + 3) - spreads;
  Vector<float> keys(points.cols());
  for (Index station = 0; station < keys.size(); ++station)
    keys(station) = static_cast<float>(points(axis_, station) - points(axis_, 0));
  for (const Index station : descendingOrder(keys)) {
    if (points(3, station) == 0 && firsts_[station + 1] > firsts_[station]) sorted_.push_back(station);
  }
}

// It walks outwards along the sorted axis, until that alone puts a station further away than those that it has.
void Neighbourhood::moveTo(Index station) {
  const auto lead = [&](Index other) { return network_.points(axis_, other) - network_.points(axis_, station); };
  const auto count = static_cast<Index>(sorted_.size());
  Index after = std::partition_point(sorted_.begin(), sorted_.end(), [&](Index other) { return lead(other) > 0; }) -
                sorted_.begin();
  Index before = after - 1;
  double squares[kNearest + 1];
  nearest_.assign(kNearest + 1, 0);
  Index found = 0;
  while (before >= 0 || after < count) {
    const bool goesBack = after == count || (before >= 0 && lead(sorted_[before]) < -lead(sorted_[after]));
    const Index other = sorted_[goesBack ? before-- : after++];
    if (found == kNearest && lead(other) * lead(other) >= squares[kNearest - 1]) break;
    if (other == station) continue;
    const double square = network_.squaredDistance(station, other);
    Index rank = found;
    for (; rank > 0 && squares[rank - 1] > square; --rank) {
      squares[rank] = squares[rank - 1];
      nearest_[rank] = nearest_[rank - 1];
    }
    squares[rank] = square;
    nearest_[rank] = other;
    found = std::min(found + 1, kNearest);
  }
  nearest_.resize(found);
}

std::vector<Witness> Neighbourhood::witnessesAt(double time) const {
  std::vector<Witness> witnesses(kHeard);
  Index count = 0;
  for (const bool isTimely : {true, false}) {
    for (Index rank = 0; rank < static_cast<Index>(nearest_.size()) && count < kHeard; ++rank) {
      witnesses[count] = witnessOf(rank, time);
      if ((witnesses[count].depth <= 1) == isTimely) ++count;
    }
  }
  return {witnesses.begin(), witnesses.begin() + count};
}

Witness Neighbourhood::witnessOf(Index rank, double time) const {
  const Vector<double>& times = network_.times;
  const Index* const first = readings_.data() + firsts_[nearest_[rank]];
  const Index* const last = readings_.data() + firsts_[nearest_[rank] + 1] - 1;
  const Index* const next = std::partition_point(first, last, [&](Index row) { return times(row) < time; });
  const double ahead = times(*next) - time;
  if (next == first || ahead <= 0) return {rank, column_[*next], std::abs(ahead)};
  const double share = ahead / (times(*next) - times(next[-1]));
  return {rank, column_[*next] + share * (column_[next[-1]] - column_[*next]), ahead * (1 - share)};
}

}  // namespace dtnn
