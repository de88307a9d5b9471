// Stations: series that each have a place. In a survey, every row is a station of its own, and all have one time.
#pragma once

#include <vector>

#include "support/matrix.h"

namespace dtnn {

struct Network {
  // For each station, three coordinates and a fourth that is 0. One whose place is not known lies above the middle of
  // the others, by the fourth, and informs none of them.
  Matrix<double> points;
  std::vector<Index> starts;  // the first row of each station, and then the number of rows
  Vector<double> times;       // of each row, rising within its station, in typical steps

  [[nodiscard]] Index stationOf(Index row) const;
  [[nodiscard]] double squaredDistance(Index first, Index second) const;
};

// What a station says of a moment: a reading, or the line between two.
struct Witness {
  Index rank;  // of its station among the nearest
  double value;
  double depth;  // the variance of a random walk there, given the readings; 0 at one of them
};

// Finds the readings of one column that lie around a station.
class Neighbourhood {
 public:
  // The stations that are looked at, and those of them that are heard at any one moment.
  static constexpr Index kNearest = 48;
  static constexpr Index kHeard = 16;

  Neighbourhood(const float* column, const Network& network);

  void moveTo(Index station);

  [[nodiscard]] Witness witnessOf(Index rank, double time) const;

  // The nearest stations that have a reading within a step of this time, and then the nearest of the others.
  [[nodiscard]] std::vector<Witness> witnessesAt(double time) const;

  // The other stations that have any reading, the nearest first.
  [[nodiscard]] const std::vector<Index>& nearest() const { return nearest_; }

  // The rows that have a reading.
  [[nodiscard]] const std::vector<Index>& readings() const { return readings_; }

 private:
  const float* column_;
  const Network& network_;
  std::vector<Index> readings_;
  std::vector<Index> firsts_;  // for each station, where its readings begin among those; and then their number
  Index axis_ = 0;             // along which the stations are spread most
  std::vector<Index> sorted_;  // the stations that can inform, falling along that axis
  std::vector<Index> nearest_;
};

}  // namespace dtnn
