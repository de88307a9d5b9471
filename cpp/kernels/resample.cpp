#include "kernels/resample.h"

#include <algorithm>

#include "kernels/simd.h"

namespace dtnn {

Matrix<float> halved(const Matrix<float>& plane) {
  const Index rows = plane.rows();
  Matrix<float> half((rows + 1) / 2, (plane.cols() + 1) / 2);
  Vector<float> padded(rows + 3);
  float* const line = padded.data() + 1;
  for (Index j = 0; j < half.cols(); ++j) {
    const auto column = [&](Index offset) { return &plane(0, std::clamp<Index>(2 * j + offset, 0, plane.cols() - 1)); };
    simd::forEach<float>(rows, [=, a = column(-1), b = column(0), c = column(1), d = column(2)](auto at) {
      at(line, (at(a) + at(d) + 3 * (at(b) + at(c))) * (1.0F / 64));
    });
    line[-1] = line[0];
    line[rows] = line[rows + 1] = line[rows - 1];
    const auto filtered = [line](auto at) { return at(line - 1) + at(line + 2) + 3 * (at(line) + at(line + 1)); };
    float* const out = &half(0, j);
    Index i = 0;
    for (; 2 * i + 8 <= rows; i += 4) {
      const auto first = filtered(simd::AtPack<float>{2 * i});
      simd::store(out + i, __builtin_shufflevector(first, filtered(simd::AtPack<float>{2 * i + 4}), 0, 2, 4, 6));
    }
    for (; i < half.rows(); ++i) out[i] = filtered(simd::AtEntry<float>{2 * i});
  }
  return half;
}

Matrix<float> doubled(const Matrix<float>& plane, Index rows, Index cols) {
  Matrix<float> full(rows, cols);
  const Index length = plane.rows();
  Vector<float> padded(length + 2);
  float* const line = padded.data() + 1;
  for (Index j = 0; j < cols; ++j) {
    const Index next = std::clamp<Index>(j / 2 + (j % 2 == 0 ? -1 : 1), 0, plane.cols() - 1);
    simd::forEach<float>(length, [=, own = &plane(0, j / 2), other = &plane(0, next)](auto at) {
      at(line, (3 * at(own) + at(other)) * (1.0F / 16));
    });
    line[-1] = line[0];
    line[length] = line[length - 1];
    float* const out = &full(0, j);
    Index i = 0;
    for (; i + 8 <= rows; i += 8) {
      const auto own = 3 * simd::load(line + i / 2);
      const auto even = own + simd::load(line + i / 2 - 1);
      const auto odd = own + simd::load(line + i / 2 + 1);
      simd::store(out + i, __builtin_shufflevector(even, odd, 0, 4, 1, 5));
      simd::store(out + i + 4, __builtin_shufflevector(even, odd, 2, 6, 3, 7));
    }
    for (; i < rows; ++i) out[i] = 3 * line[i / 2] + line[i / 2 + (i % 2 == 0 ? -1 : 1)];
  }
  return full;
}

}  // namespace dtnn
