#include "kernels/lag_filter.h"

#include "kernels/simd.h"

namespace dtnn {
namespace {

using simd::kLanes;

// `Count` packs of one column, summed in registers.
template <int Count>
inline void sumTaps(float* out, const std::vector<Tap>& taps, const float* in, Index colStep) {
  simd::Pack<float> sums[Count] = {};
  for (const Tap& tap : taps) {
    const float* from = in + tap.column * colStep - tap.lag;
    const simd::Pack<float> weight = simd::splat(tap.weight);
    for (int i = 0; i < Count; ++i) sums[i] += weight * simd::load(from + i * kLanes<float>);
  }
  for (int i = 0; i < Count; ++i) simd::store(out + i * kLanes<float>, sums[i]);
}

}  // namespace

LagFilter transposed(const LagFilter& filter) {
  LagFilter result(filter.size());
  for (size_t j = 0; j < filter.size(); ++j) {
    for (const Tap& tap : filter[j]) result[tap.column].push_back({static_cast<Index>(j), -tap.lag, tap.weight});
  }
  return result;
}

Strips stripsOf(const Matrix<float>& table, Index margin) {
  const Index rows = table.rows() - 2 * margin;
  Strips strips = zeros<uint8_t>((rows + kStrip - 1) / kStrip, table.cols());
  for (Index j = 0; j < table.cols(); ++j) {
    for (Index row = 0; row < rows; ++row) strips(row / kStrip, j) |= table(margin + row, j) != 0 ? 1 : 0;
  }
  return strips;
}

Strips stripsAfter(const LagFilter& filter, const Strips& in) {
  Strips out = zeros<uint8_t>(in.rows(), in.cols());
  for (Index j = 0; j < in.cols(); ++j) {
    for (const Tap& tap : filter[j]) {
      // Unless the lag is of whole strips, each one falls on two.
      for (Index shift = tap.lag / kStrip; shift * kStrip < tap.lag + kStrip; ++shift) {
        for (Index k = shift; k < in.rows(); ++k) out(k, j) |= in(k - shift, tap.column);
      }
    }
  }
  return out;
}

void applyFilter(Matrix<float>& out, const LagFilter& filter, const Matrix<float>& in, Index margin,
                 const Strips* wanted) {
  constexpr Index kBlock = 16 * kStrip;  // rows, so that the columns which several taps read stay in the cache
  const Index rows = in.rows();
  for (Index first = margin; first < rows - margin; first += kBlock) {
    const Index end = std::min(first + kBlock, rows - margin);
    for (Index j = 0; j < in.cols(); ++j) {
      Index row = first;
      for (; row + kStrip <= end; row += kStrip) {
        if (wanted == nullptr || (*wanted)((row - margin) / kStrip, j) != 0)
          sumTaps<kStrip / kLanes<float>>(&out(row, j), filter[j], in.data() + row, rows);
      }
      if (row == end || (wanted != nullptr && (*wanted)(wanted->rows() - 1, j) == 0)) continue;
      for (; row + kLanes<float> <= end; row += kLanes<float>)
        sumTaps<1>(&out(row, j), filter[j], in.data() + row, rows);
      for (; row < end; ++row) {
        float sum = 0;
        for (const Tap& tap : filter[j]) sum += tap.weight * in(row - tap.lag, tap.column);
        out(row, j) = sum;
      }
    }
  }
}

}  // namespace dtnn
