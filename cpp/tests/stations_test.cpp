#include <algorithm>
#include <cmath>

#include "stations/kriging.h"
#include "tests/check.h"

namespace dtnn {
namespace {

Network scattered(Index count, Index steps, Random& random) {
  Network network{Matrix<double>::Zero(4, count), {}, Vector<double>(count * steps)};
  for (Index station = 0; station < count; ++station) {
    network.points(0, station) = random.uniform();
    network.points(1, station) = 3 * random.uniform();
    network.starts.push_back(station * steps);
  }
  network.starts.push_back(count * steps);
  for (Index row = 0; row < count * steps; ++row) network.times(row) = static_cast<double>(row % steps);
  return network;
}

TEST(theNearestStationsAreThoseOfAFullSearch) {
  Random random(1);
  const Network network = scattered(400, 1, random);
  const Vector<float> column = Vector<float>::Zero(400);
  Neighbourhood around(column.data(), network);
  for (Index station = 0; station < 400; station += 7) {
    std::vector<Index> all(400);
    for (Index other = 0; other < 400; ++other) all[other] = other;
    std::sort(all.begin(), all.end(), [&](Index a, Index b) {
      return network.squaredDistance(station, a) < network.squaredDistance(station, b);
    });
    around.moveTo(station);
    CHECK(around.nearest() == std::vector<Index>(all.begin() + 1, all.begin() + 1 + Neighbourhood::kNearest));
  }
}

TEST(krigingFollowsASlopeAndKeepsAStationsOwnOffset) {
  Random random(2);
  const Index steps = 20;
  const Network network = scattered(60, steps, random);
  Vector<float> truth(60 * steps);
  for (Index row = 0; row < truth.size(); ++row)
    truth(row) = static_cast<float>(network.points(1, row / steps) * std::sin(network.times(row)));
  for (const float offset : {0.0F, 0.5F}) {
    // The first station is silent, or has an offset and half of its readings.
    Vector<float> column = truth;
    Vector<float> needed = Vector<float>::Zero(truth.size());
    const Index lost = offset > 0 ? steps / 2 : steps;
    column.head(steps).array() += offset;
    column.head(lost).setConstant(NAN);
    needed.head(lost).setOnes();
    Vector<float> estimate = needed;
    Vector<float> variance = needed;
    const Variogram variogram = fitVariogram(column.data(), network, 128, random);
    krige(column.data(), needed.data(), network, network.starts, variogram, nullptr, estimate.data(), variance.data());
    CHECK(((estimate - truth).head(lost).array() - offset).abs().maxCoeff() < 0.08);
  }
}

TEST(krigingTakesAnyNetwork) {
  Random random(3);
  for (const Index count : {1, 2, 5}) {
    for (const double share : {0.0, 0.6, 1.0}) {
      Network network = scattered(count, 4, random);
      network.points.col(count - 1) = network.points.col(0);
      network.points(3, count / 2) = 1;
      Vector<float> column = random.normal<float>(4 * count, 1);
      for (float& value : column) value = random.uniform() < share ? NAN : value;
      const Vector<float> needed = column.array().isNaN().cast<float>();
      Vector<float> estimate = needed;
      Vector<float> variance = needed;
      const Variogram variogram = fitVariogram(column.data(), network, 16, random);
      krige(column.data(), needed.data(), network, network.starts, variogram, &random, estimate.data(),
            variance.data());
      CHECK(estimate.allFinite() && variance.allFinite() && (variance.array() > 0 || needed.array() == 0).all());
    }
  }
}

}  // namespace
}  // namespace dtnn
