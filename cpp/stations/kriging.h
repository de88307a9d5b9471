// Ordinary kriging: a station at a moment is the weighted mean of its neighbours then that has the least variance.
#pragma once

#include "stations/network.h"
#include "support/random.h"

namespace dtnn {

// Half the mean squared difference of two stations h apart is nugget + (1 - nugget) (h / distance)^power. A power law
// needs no range, and serves a valley as well as the globe.
struct Variogram {
  double power = 1;     // below 2; the higher, the smoother the field
  double nugget = 0.5;  // what no nearness removes: the noise, and each station's own site
  double distance = 1;  // between neighbours
  double drift = 1;     // the variance that a station's own series gains in a step, in the variogram's unit
  double usual = 1;     // the kriging variance at a typical station
};

// The variogram under which a sample of the readings is likeliest, each being told from the other stations alone.
Variogram fitVariogram(const float* column, const Network& network, Index samples, Random& random);

// Writes `estimate` where `needed` is 1, and `variance` as a multiple of the usual one. Where a station has readings in
// the same segment, of those that begin at `segments`, it keeps its own departure from its neighbours.
// With `draw`, it gets the errors that kriging makes at a neighbour too, so that it varies as a real station does.
void krige(const float* column, const float* needed, const Network& network, const std::vector<Index>& segments,
           const Variogram& variogram, Random* draw, float* estimate, float* variance);

}  // namespace dtnn
