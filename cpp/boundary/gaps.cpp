// The tasks that work on the shapes of a grid's gaps. ts/methods/auto/grid/ makes the jobs.
#include "boundary/block.h"
#include "gaps/coarse.h"
#include "gaps/copies.h"
#include "gaps/guard.h"
#include "gaps/linear.h"

namespace dtnn {
namespace {

template <typename T>
PerAxis<T> readPerAxis(const char* name) {
  const Matrix<double> values = job::matrix<double>(name, kAxes, 1);
  return {static_cast<T>(values(0)), static_cast<T>(values(1)), static_cast<T>(values(2)), static_cast<T>(values(3))};
}

Lattice readLattice() {
  const Shape shape = job::shape();
  const Index channels = job::integer("channels");
  return Lattice({shape.rows, shape.cols, shape.depth / channels, channels});
}

// The job's block, with the memory that it points to.
struct Input {
  Matrix<float> values = job::start();
  Matrix<float> kinds = job::entries("gaps");
  Block block{readLattice(), values.data(), kinds.data(), job::spacing()};
};

}  // namespace

DTNN_TASK(linear) {
  Input input;
  Matrix<float> variance = zeros<float>(input.values.size(), 1);
  fillLinearly(input.block, input.values.data(), variance.data());
  job::output("estimate", input.values);
  job::output("variance", variance);
}

DTNN_TASK(hideHoles) {
  Random random(job::seed());
  const Copying copying{readPerAxis<bool>("tied"),        readPerAxis<bool>("joined"),
                        readPerAxis<bool>("isFirst"),     readPerAxis<bool>("isLast"),
                        readPerAxis<Index>("scoredFrom"), readPerAxis<Index>("scoredSize"),
                        job::flag("skipsLasting"),        job::integer("count"),
                        job::integer("largest")};
  const Hidden hidden = hideUnderCopies(Input().block, copying, random);
  job::outputPositions("positions", hidden.positions);
  job::outputPositions("scored", hidden.scored);
  job::output("inOppositeCorner", static_cast<double>(hidden.inOppositeCorner));
}

DTNN_TASK(coarsen) {
  const Input input;
  const auto factors = readPerAxis<Index>("factors");
  Matrix<float> means = zeros<float>(cellsOf(input.block.lattice, factors).size, 1);
  Matrix<float> counts = means;
  const Detail detail = coarsen(input.block, factors, means.data(), counts.data());
  for (Index cell = 0; cell < counts.size(); ++cell) counts(cell) = counts(cell) > 0 ? kObserved : kHole;
  job::output("means", means);
  job::output("kinds", counts);
  job::output("withinCells", detail.withinCells);
  job::output("alongDepth", detail.alongDepth);
}

// 1 for the entries that are beyond `reach` of every reading, and for those within `rim` of them. With
// `skipsEmptySlices`, none is in a slice that has no reading.
DTNN_TASK(insideOfHoles) {
  const Input input;
  const Lattice& lattice = input.block.lattice;
  const Index pixels = lattice.strides[2];
  const bool skipsEmptySlices = job::flag("skipsEmptySlices");
  Matrix<float> flags = zeros<float>(lattice.size, 1);
  std::vector<char> isSkipped(lattice.size / pixels, static_cast<char>(skipsEmptySlices));
  for (Index at = 0; at < lattice.size; ++at) {
    if (!input.block.isObserved(at)) continue;
    flags(at) = 1;
    isSkipped[at / pixels] = 0;
  }
  dilate(flags.data(), lattice, readPerAxis<Index>("reach"));
  for (Index at = 0; at < lattice.size; ++at) flags(at) = isSkipped[at / pixels] != 0 ? 0 : 1 - flags(at);
  dilate(flags.data(), lattice, readPerAxis<Index>("rim"));
  job::output("inside", flags);
}

DTNN_TASK(refine) {
  Input input;
  const auto factors = readPerAxis<Index>("factors");
  const Index cells = cellsOf(input.block.lattice, factors).size;
  refine(input.block.lattice, factors, job::matrix<float>("cells", cells, 1).data(),
         job::matrix<float>("chosen", cells, 1).data(), input.values.data(), input.kinds.data());
  job::output("estimate", input.values);
  job::output("gaps", input.kinds);
}

DTNN_TASK(guard) {
  const Input input;
  const Matrix<float> trivial = job::spread(job::atGaps("trivial"), input.kinds);
  const Matrix<float> variance = job::spread(job::trivialVariance(1), input.kinds);
  const Reference reference{trivial.data(), variance.data(), job::real("lowest"), job::real("highest")};
  job::outputPositions("positions", findImplausible(input.block, reference));
}

}  // namespace dtnn
