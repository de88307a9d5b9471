#include "motion/smoothing.h"

namespace dtnn {
namespace {

using simd::load;
using Pack = simd::Pack<float>;

constexpr Index kSweeps = 24;

// Neighbours whose moves differ by more than this many pixels pull with a constant force, so that edges stay.
constexpr float kEdgeMove = 0.15F;

// 1 / sqrt(x) to within 4%, from the bits of a positive float.
inline Pack roughInverseRoot(Pack x) { return (Pack)(0x5F37642F - ((simd::Ints)x >> 1)); }

// Four nodes down a column.
struct Nodes {
  Index place;  // in the lattice with its border
  Pack isFree;
  Pack row;  // the moves that the patches found,
  Pack col;
  Pack rowRow;  // and how firmly they hold to them
  Pack rowCol;
  Pack colCol;
};

// Each node's move, and its pull on its neighbours, which is 0 on a border all around.
struct Lattice {
  Matrix<float> rows;
  Matrix<float> cols;
  Matrix<float> strengths;
};

// Gauss-Seidel from column to column, and Jacobi within four nodes.
[[gnu::noinline]] void relax(Lattice& lattice, const Nodes* nodes, Index count, Index way) {
  const Index step = lattice.rows.rows();
  for (; count > 0; --count, nodes += way) {
    float* const rows = lattice.rows.data() + nodes->place;
    float* const cols = lattice.cols.data() + nodes->place;
    const float* const strengths = lattice.strengths.data() + nodes->place;
    const Pack row = load(rows);
    const Pack col = load(cols);
    Pack tension{};
    Pack down{};
    Pack across{};
#pragma GCC unroll 4
    for (const Index offset : {Index{-1}, Index{1}, -step, step}) {
      const Pack rowGap = load(rows + offset) - row;
      const Pack colGap = load(cols + offset) - col;
      const Pack weight =
          load(strengths + offset) * roughInverseRoot(rowGap * rowGap + colGap * colGap + kEdgeMove * kEdgeMove);
      tension += weight;
      down += rowGap * weight;
      across += colGap * weight;
    }
    down += (row - nodes->row) * tension;
    across += (col - nodes->col) * tension;
    const Pack a = nodes->rowRow + tension;
    const Pack b = nodes->rowCol;
    const Pack c = nodes->colCol + tension;
    const Pack determinant = a * c - b * b;
    const auto moves = determinant * nodes->isFree > 1e-4F * a * c;
    const Pack inverse = 1 / determinant;
    simd::store(rows, moves ? nodes->row + (c * down - b * across) * inverse : row);
    simd::store(cols, moves ? nodes->col + (a * across - b * down) * inverse : col);
  }
}

}  // namespace

void smoothMoves(std::vector<Motion>& nodes, const std::vector<Fit>& fits, const Matrix<float>& active,
                 float smoothness) {
  const Index rows = active.rows();
  const Matrix<float> blank = zeros<float>(rows + 5, active.cols() + 2);
  Lattice lattice{blank, blank, blank};
  for (Index j = 0; j < active.cols(); ++j) {
    for (Index i = 0; i < rows; ++i) {
      lattice.rows(i + 1, j + 1) = nodes[i + j * rows].move.row;
      lattice.cols(i + 1, j + 1) = nodes[i + j * rows].move.col;
      lattice.strengths(i + 1, j + 1) = smoothness;
    }
  }
  // Fours that follow each other lie diagonally apart, so that none need wait for the one before it.
  std::vector<Nodes> fours;
  const Index packs = (rows + 3) / 4;
  for (Index diagonal = 0; diagonal < packs + active.cols() - 1; ++diagonal) {
    for (Index pack = std::max<Index>(diagonal + 1 - active.cols(), 0); pack <= std::min(diagonal, packs - 1); ++pack) {
      const Index j = diagonal - pack;
      Nodes four{4 * pack + 1 + (j + 1) * blank.rows(), {}, {}, {}, {}, {}, {}};
      bool isAnyFree = false;
      for (Index i = 4 * pack, lane = 0; lane < 4 && i < rows; ++i, ++lane) {
        if (active(i, j) == 0) continue;
        const Fit& fit = fits[i + j * rows];
        const float certainty = fit.support < kLeastSupport ? 0 : fit.support / (fit.mismatch + 1e-6F);
        isAnyFree = true;
        four.isFree[lane] = 1;
        four.row[lane] = fit.move.row;
        four.col[lane] = fit.move.col;
        four.rowRow[lane] = certainty * fit.rowRow;
        four.rowCol[lane] = certainty * fit.rowCol;
        four.colCol[lane] = certainty * fit.colCol;
      }
      if (isAnyFree) fours.push_back(four);
    }
  }
  const auto count = static_cast<Index>(fours.size());
  for (Index sweep = 0; sweep < kSweeps && count > 0; sweep += 2) {
    relax(lattice, &fours.front(), count, 1);
    relax(lattice, &fours.back(), count, -1);
  }
  for (Index j = 0; j < active.cols(); ++j) {
    for (Index i = 0; i < rows; ++i)
      nodes[i + j * rows].move = {lattice.rows(i + 1, j + 1), lattice.cols(i + 1, j + 1)};
  }
}

}  // namespace dtnn
