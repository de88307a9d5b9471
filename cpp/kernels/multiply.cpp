#include "kernels/multiply.h"

#include <algorithm>

#include "kernels/vector.h"
#include "support/fail.h"

namespace dtnn {
namespace {

using simd::kLanes;
using simd::Pack;

// A register block is two packs by four columns: its eight sums, the operands and a product fit the 15 vector
// registers that V8 has on x64, and eight independent additions hide their own latency.
constexpr int kBlockPacks = 2;
constexpr int kBlockCols = 4;

// The inner dimension is cut so that a panel of a, and the part of b that it meets, stay in cache.
constexpr Index kDepth = 256;

// Rows from which a matrix of ordinary width no longer fits the second-level cache.
constexpr Index kTall = 4096;

template <typename T>
constexpr Index kPanelRows = kBlockPacks* kLanes<T>;

// A few rows of a, with contiguous columns, and what is to be done with their product.
template <typename T>
struct Panel {
  const T* data;
  Index colStep;
  Index depth;
  T alpha;
  T beta;
};

// Packs x Cols blocks of c, left to right, each held in registers over the whole inner dimension.
template <typename T, int Packs, int Cols>
[[gnu::noinline]] void multiplyBlocks(View<T> c, const Panel<T> a, View<const T> b) {
  for (Index col = 0; col < c.cols; col += Cols) {
    Pack<T> sums[Cols][Packs] = {};
    const T* left = a.data;
    const T* right = b.at(0, col);
    for (Index k = a.depth; k > 0; --k, left += a.colStep, right += b.rowStep) {
      Pack<T> column[Packs];
      for (int i = 0; i < Packs; ++i) column[i] = simd::load(left + i * kLanes<T>);
      for (int j = 0; j < Cols; ++j) {
        const Pack<T> factor = simd::splat(right[j * b.colStep]);
        for (int i = 0; i < Packs; ++i) sums[j][i] += column[i] * factor;
      }
    }
    T* corner = c.data + col * c.colStep;
    if (a.beta == 0) {
      for (int j = 0; j < Cols; ++j) {
        for (int i = 0; i < Packs; ++i) simd::store(corner + j * c.colStep + i * kLanes<T>, a.alpha * sums[j][i]);
      }
    } else {
      for (int j = 0; j < Cols; ++j) {
        for (int i = 0; i < Packs; ++i) {
          T* target = corner + j * c.colStep + i * kLanes<T>;
          simd::store(target, a.alpha * sums[j][i] + a.beta * simd::load(target));
        }
      }
    }
  }
}

template <typename T>
View<T> block(View<T> view, Index row, Index col, Index rows, Index cols) {
  return {view.at(row, col), rows, cols, view.rowStep, view.colStep};
}

template <typename T, int Packs>
void multiplyPanel(View<T> c, const Panel<T>& a, View<const T> b) {
  const Index whole = c.cols / kBlockCols * kBlockCols;
  if (whole > 0) multiplyBlocks<T, Packs, kBlockCols>(block(c, 0, 0, c.rows, whole), a, b);
  if (whole == c.cols) return;
  const Index rest = c.cols - whole;
  const auto narrow = rest == 1   ? multiplyBlocks<T, Packs, 1>
                      : rest == 2 ? multiplyBlocks<T, Packs, 2>
                                  : multiplyBlocks<T, Packs, 3>;
  narrow(block(c, 0, whole, c.rows, rest), a, block(b, 0, whole, b.rows, rest));
}

// The last rows, fewer than a pack: computed as a whole pack into scratch, and merged one by one.
template <typename T>
void multiplyFringe(View<T> c, const Panel<T>& a, View<const T> b) {
  constexpr Index kCols = 64;
  T scratch[kLanes<T> * kCols];
  for (Index first = 0; first < c.cols; first += kCols) {
    const Index cols = std::min(kCols, c.cols - first);
    const View<T> full(scratch, kLanes<T>, cols, 1, kLanes<T>);
    multiplyPanel<T, 1>(full, {a.data, a.colStep, a.depth, a.alpha, 0}, block(b, 0, first, b.rows, cols));
    for (Index j = 0; j < cols; ++j) {
      for (Index i = 0; i < c.rows; ++i) {
        T& target = *c.at(i, first + j);
        // NOLINTNEXTLINE(clang-analyzer-core.*): it does not follow the vector stores that filled the scratch
        target = a.beta == 0 ? *full.at(i, j) : *full.at(i, j) + a.beta * target;
      }
    }
  }
}

// Copies a panel into contiguous columns of kPanelRows. A fringe is padded with zeros.
template <typename T>
[[gnu::noinline]] void pack(T* packed, View<const T> a) {
  for (Index row = 0; row < a.rows; row += kLanes<T>) {
    Index k = 0;
    const bool whole = row + kLanes<T> <= a.rows;
    if (whole && a.rowStep == 1) {
      for (; k < a.cols; ++k) simd::store(packed + k * kPanelRows<T> + row, simd::load(a.at(row, k)));
    } else if (whole && a.colStep == 1) {
      for (; k + kLanes<T> <= a.cols; k += kLanes<T>) {
        Pack<T> square[kLanes<T>];
        for (Index i = 0; i < kLanes<T>; ++i) square[i] = simd::load(a.at(row + i, k));
        simd::transpose(square);
        for (Index i = 0; i < kLanes<T>; ++i) simd::store(packed + (k + i) * kPanelRows<T> + row, square[i]);
      }
    }
    for (; k < a.cols; ++k) {
      for (Index i = row; i < row + kLanes<T>; ++i) packed[k * kPanelRows<T> + i] = i < a.rows ? *a.at(i, k) : 0;
    }
  }
}

// With one column there is nothing to reuse, so the registers go to rows. Returns how many rows it did.
template <typename T>
Index multiplyColumn(View<T> c, View<const T> a, View<const T> b, T alpha, T beta) {
  constexpr int kPacks = kBlockPacks * kBlockCols;
  constexpr Index kRows = kPacks * kLanes<T>;
  Index row = 0;
  for (; row + kRows <= c.rows; row += kRows) {
    multiplyBlocks<T, kPacks, 1>(block(c, row, 0, kRows, 1), {a.data + row, a.colStep, a.cols, alpha, beta}, b);
  }
  return row;
}

// A tall product with one column, or with an inner dimension of two, is bound by memory, which is fastest when it is
// read in a few long runs. So it goes down whole columns, two terms at a time.
template <typename T>
[[gnu::noinline]] void multiplyByRuns(View<T> c, View<const T> a, View<const T> b, T alpha, T beta) {
  for (Index j = 0; j < c.cols; ++j) {
    T* const target = c.at(0, j);
    if (beta == 0) std::fill_n(target, c.rows, T{0});
    for (Index k = 0; k < a.cols; k += 2) {
      const Index next = std::min(k + 1, a.cols - 1);
      const T keep = k == 0 ? beta : 1;
      const T first = alpha * *b.at(k, j);
      const T second = next > k ? alpha * *b.at(next, j) : 0;
      simd::forEach<T>(c.rows, [=, x = a.at(0, k), y = a.at(0, next)](auto at) {
        at(target, keep * at(target) + (first * at(x) + second * at(y)));
      });
    }
  }
}

// With one row, each entry is an inner product.
template <typename T>
[[gnu::noinline]] void multiplyRow(View<T> c, View<const T> a, View<const T> b, T alpha, T beta) {
  for (Index j = 0; j < c.cols; ++j) {
    const T value = alpha * static_cast<T>(dot(a.data, b.at(0, j), a.cols));
    *c.at(0, j) = beta == 0 ? value : value + beta * *c.at(0, j);
  }
}

// With `lowerOnly`, blocks wholly above the diagonal are skipped.
template <typename T>
void multiplyByPanels(View<T> c, View<const T> a, View<const T> b, T alpha, T beta, bool lowerOnly) {
  require(c.rows == a.rows && a.cols == b.rows && b.cols == c.cols, "multiply: the sizes do not agree");
  require(c.rowStep == 1 || c.rows == 1, "multiply: the columns of the result are not contiguous");
  if (c.rows == 1 && a.colStep == 1 && b.rowStep == 1) return multiplyRow(c, a, b, alpha, beta);
  const bool thin = a.cols > 0 && (a.cols <= 2 || (c.cols == 1 && a.cols > 16));
  if (thin && a.rowStep == 1 && c.rows >= kTall) return multiplyByRuns(c, a, b, alpha, beta);
  const Index done = c.cols == 1 && a.rowStep == 1 ? multiplyColumn(c, a, b, alpha, beta) : 0;

  alignas(16) T packed[kPanelRows<T> * kDepth];
  // Copying pays where a panel is scattered over many cache lines and is used several times.
  const bool inPlace = a.rowStep == 1 && (a.colStep <= 64 || c.cols <= 2 * kBlockCols);
  Index first = 0;
  do {  // at least once: an empty product still scales c
    const Index depth = std::min(kDepth, a.cols - first);
    for (Index row = done; row < c.rows;) {
      const Index left = c.rows - row;
      const Index rows = left >= kPanelRows<T> ? kPanelRows<T> : std::min(left, kLanes<T>);
      Panel<T> panel{a.at(row, first), a.colStep, depth, alpha, first == 0 ? beta : 1};
      if (!inPlace || rows < kLanes<T>) {
        pack(packed, block(a, row, first, rows, depth));
        panel.data = packed;
        panel.colStep = kPanelRows<T>;
      }
      const Index cols = lowerOnly ? row + rows : c.cols;
      const auto run = rows == kPanelRows<T> ? multiplyPanel<T, kBlockPacks>
                       : rows == kLanes<T>   ? multiplyPanel<T, 1>
                                             : multiplyFringe<T>;
      run(block(c, row, 0, rows, cols), panel, block(b, first, 0, depth, cols));
      row += rows;
    }
    first += kDepth;
  } while (first < a.cols);
}

template <typename T>
void multiplyAndMirror(View<T> c, View<const T> a, View<const T> b) {
  require(c.rows == c.cols, "multiplySymmetric: the result is not square");
  multiplyByPanels<T>(c, a, b, 1, 0, true);
  for (Index j = 1; j < c.cols; ++j) {
    for (Index i = 0; i < j; ++i) *c.at(i, j) = *c.at(j, i);
  }
}

}  // namespace

void multiply(View<float> c, View<const float> a, View<const float> b, float alpha, float beta) {
  multiplyByPanels(c, a, b, alpha, beta, false);
}

void multiply(View<double> c, View<const double> a, View<const double> b, double alpha, double beta) {
  multiplyByPanels(c, a, b, alpha, beta, false);
}

void multiplySymmetric(View<float> c, View<const float> a, View<const float> b) { multiplyAndMirror(c, a, b); }

void multiplySymmetric(View<double> c, View<const double> a, View<const double> b) { multiplyAndMirror(c, a, b); }

}  // namespace dtnn
