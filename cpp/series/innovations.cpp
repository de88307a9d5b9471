#include "series/innovations.h"

#include <array>

#include "kernels/vector.h"

namespace dtnn {

InnovationEnergy::InnovationEnergy(const InnovationModel& model, const Matrix<float>& gaps, Random* random,
                                   bool isNormal)
    : model_(model),
      random_(random),
      isNormal_(isNormal),
      predictBack_(transposed(model.predict)),
      whitenBack_(transposed(model.whiten)),
      ofGaps_(stripsOf(gaps, model.margin)),
      ofInnovations_(stripsAfter(model.predict, ofGaps_)),
      ofWhitened_(stripsAfter(model.whiten, ofInnovations_)),
      innovations_(zeros<float>(gaps.rows(), gaps.cols())),
      whitened_(innovations_),
      preconditioned_(innovations_),
      pivots_(kBand) {
  pivots_.reserve(static_cast<size_t>(squaredNorm(gaps)) + 2 * kBand);
  for (Index j = 0; j < gaps.cols(); ++j) factorColumn(j, gaps);
  pivots_.resize(pivots_.size() + kBand);
}

void InnovationEnergy::apply(Matrix<float>& out, const Matrix<float>& in) {
  applyFilter(innovations_, model_.predict, in, model_.margin, &ofInnovations_);
  applyFilter(whitened_, model_.whiten, innovations_, model_.margin, &ofWhitened_);
  weigh();
  back(out);
}

void InnovationEnergy::slope(Matrix<float>& out, const Matrix<float>& x) {
  applyFilter(innovations_, model_.predict, x, model_.margin);
  applyFilter(whitened_, model_.whiten, innovations_, model_.margin, &ofWhitened_);
  std::fill_n(innovations_.data(), innovations_.size(), 0.0F);
  for (Index j = 0; j < x.cols(); ++j) {
    simd::forEach<float>(x.rows(), [e = &whitened_(0, j), drift = model_.drifts(j)](auto at) { at(e, at(e) - drift); });
  }
  weigh();
  for (Index i = 0; random_ != nullptr && i < x.size(); ++i) {
    const double noise = isNormal_ ? random_->normal() : random_->uniform() - 0.5;
    whitened_(i) -= std::sqrt((isNormal_ ? 1.0F : 12.0F) * model_.precisions(i)) * static_cast<float>(noise);
  }
  back(out);
  std::fill_n(whitened_.data(), whitened_.size(), 0.0F);
}

void InnovationEnergy::weigh() {
  simd::forEach<float>(whitened_.size(),
                       [e = whitened_.data(), d = model_.precisions.data()](auto at) { at(e, at(e) * at(d)); });
}

void InnovationEnergy::back(Matrix<float>& out) {
  applyFilter(innovations_, whitenBack_, whitened_, model_.margin, &ofInnovations_);
  std::fill_n(out.data(), out.size(), 0.0F);
  applyFilter(out, predictBack_, innovations_, model_.margin, &ofGaps_);
}

// The preconditioner is the energy of each column under its own first few lags. That is banded, and solving it exactly
// crosses a long gap in one step, where a diagonal one would need as many steps as the gap has rows.
void InnovationEnergy::factorColumn(Index column, const Matrix<float>& gaps) {
  const Index rows = gaps.rows();
  Vector<float> precision = zeros<float>(rows);  // of this column's innovation, given the others'
  for (const Tap& tap : whitenBack_[column]) {
    addScaled(precision.data(), tap.weight * tap.weight, &model_.precisions(0, tap.column), rows);
  }
  // The next few lags are added to the last one, which keeps the response to a constant.
  std::array<double, kBand + 1> own{};
  double distant = 0;
  for (const Tap& tap : model_.predict[column]) {
    if (tap.column == column && tap.lag <= 4 * kBand) {
      own[std::min(tap.lag, kBand)] += tap.weight;
    } else if (tap.column == column) {
      distant += tap.weight * tap.weight;
    }
  }

  // The factors of the last kBand gaps, in double: a smooth series makes the matrix nearly singular.
  std::array<Index, kBand> rowOf{};
  std::array<double, kBand> inverseOf{};
  std::array<std::array<double, kBand>, kBand> lowerOf{};
  for (Index row = 0; row < rows; ++row) {
    if (gaps(row, column) == 0) continue;
    const auto couplingAt = [&](Index distance) {
      double sum = 0;
      for (Index lag = 0; lag + distance <= kBand; ++lag) sum += precision(row + lag) * own[lag] * own[lag + distance];
      return sum;
    };
    std::array<double, kBand> scaled{};  // L E
    std::array<double, kBand> lower{};
    double diagonal = couplingAt(0) * (1 + 1e-7) + distant * precision(row);
    Pivot pivot{row + column * rows, 0, {}};
    for (Index k = kBand - 1; k >= 0; --k) {
      scaled[k] = couplingAt(row - rowOf[k]);
      for (Index far = k + 1; far < kBand; ++far) scaled[k] -= scaled[far] * lowerOf[k][far - k - 1];
      lower[k] = scaled[k] * inverseOf[k];
      diagonal -= scaled[k] * lower[k];
      pivot.lower[k] = static_cast<float>(lower[k]);
    }
    for (Index k = kBand - 1; k > 0; --k) {
      rowOf[k] = rowOf[k - 1];
      inverseOf[k] = inverseOf[k - 1];
      lowerOf[k] = lowerOf[k - 1];
    }
    rowOf[0] = row;
    inverseOf[0] = 1 / std::max(diagonal, 1e-12);
    lowerOf[0] = lower;
    pivot.inverse = static_cast<float>(inverseOf[0]);
    pivots_.push_back(pivot);
  }
}

const Matrix<float>& InnovationEnergy::precondition(const Matrix<float>& gradient) {
  static_assert(kBand == 3, "the substitutions below are written out");
  const size_t end = pivots_.size() - kBand;
  float first = 0;
  float second = 0;
  float third = 0;
  const auto push = [&](float value) {
    third = std::exchange(second, std::exchange(first, value));
    return value;
  };
  for (size_t k = kBand; k < end; ++k) {
    const Pivot& pivot = pivots_[k];
    preconditioned_(pivot.entry) = pivot.inverse * push(gradient(pivot.entry) - pivot.lower[2] * third -
                                                        pivot.lower[1] * second - pivot.lower[0] * first);
  }
  for (size_t k = end - 1; k >= kBand; --k) {
    float& value = preconditioned_(pivots_[k].entry);
    value = push(value - pivots_[k + 3].lower[2] * third - pivots_[k + 2].lower[1] * second -
                 pivots_[k + 1].lower[0] * first);
  }
  return preconditioned_;
}

}  // namespace dtnn
