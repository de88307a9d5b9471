#include "dtnn/solver.h"

#include <algorithm>
#include <cmath>

#include "kernels/multiply.h"
#include "kernels/vector.h"

namespace dtnn {
namespace {

double relativeChange(double squaredMove, double squaredSize) {
  return std::sqrt(squaredMove / std::max(squaredSize, 1e-30));
}

}  // namespace

template <typename T>
Solver<T>::Solver(Model<T> start, const Matrix<T>& gaps, std::unique_ptr<Penalty<T>> penalty, Index block)
    : model_(std::move(start)),
      gaps_(gaps),
      penalty_(std::move(penalty)),
      block_(block),
      residual_(model_.estimate),
      velocity_(zeros<T>(gaps.rows(), gaps.cols())),
      slices_(gaps.rows(), 2 * block),
      atoms_(gaps.cols(), 2 * block),
      targets_(gaps.rows(), block) {
  multiply(residual_, model_.codes, model_.dictionary.transpose(), -1, 1);
}

template <typename T>
Iteration Solver<T>::iterate(const Step& step) {
  const Index atomCount = model_.dictionary.cols();
  const double codesSize = squaredNorm(model_.codes);
  const double estimateSize = squaredNorm(model_.estimate);
  double dictionaryMove = 0;
  double codesMove = 0;
  for (Index first = 0; first < atomCount; first += block_) {
    const Index count = std::min(block_, atomCount - first);
    if (step.moveDictionary) dictionaryMove += moveAtoms(first, count, step);
    codesMove += moveSlices(first, count, step);
    const Index terms = step.moveDictionary ? 2 * count : count;
    multiply(residual_, slices_.leftCols(terms), atoms_.leftCols(terms).transpose(), -1, 1);
  }
  const double estimateMove = step.moveEstimate ? moveEstimate(step) : 0;
  return {penalty_->total() + step.beta / 2 * squaredNorm(residual_), relativeChange(codesMove, codesSize),
          relativeChange(dictionaryMove, static_cast<double>(atomCount)), relativeChange(estimateMove, estimateSize)};
}

// d = beta R^T z + rhoD d, normalised, where R is the residual without this atom.
template <typename T>
double Solver<T>::moveAtoms(Index first, Index count, const Step& step) {
  const Index depth = model_.dictionary.rows();
  auto slices = slices_.middleCols(count, count);
  auto moves = atoms_.middleCols(count, count);
  std::copy_n(model_.codes.col(first).data(), slices.size(), slices.data());
  const Matrix<T> pulls = product(slices.transpose(), residual_);
  const Matrix<T> overlaps = gram(slices);

  Vector<T> pull(depth);
  for (Index i = 0; i < count; ++i) {
    auto atom = model_.dictionary.col(first + i);
    pull = pulls.row(i).transpose();
    for (Index j = 0; j < i; ++j) addScaled(pull.data(), -overlaps(i, j), moves.col(j).data(), depth);
    addScaled(pull.data(), overlaps(i, i) + static_cast<T>(step.rhoD / step.beta), atom.data(), depth);
    const auto norm = static_cast<T>(std::sqrt(squaredNorm(pull)));
    for (Index k = 0; k < depth; ++k) {
      const T next = norm > static_cast<T>(1e-15) ? pull(k) / norm : atom(k);  // an atom that nothing pulls stays
      moves(k, i) = next - atom(k);
      atom(k) = next;
    }
  }
  return squaredNorm(moves);
}

// Z = the shrunk M, where M = (rhoZ Z + beta R d) / (rhoZ + beta) = Z + beta / (rhoZ + beta) E d.
template <typename T>
double Solver<T>::moveSlices(Index first, Index count, const Step& step) {
  const Index pixels = model_.codes.rows();
  auto atoms = atoms_.leftCols(count);
  auto targets = targets_.leftCols(count);
  std::copy_n(model_.dictionary.col(first).data(), atoms.size(), atoms.data());
  const Matrix<T> overlaps = product(atoms_.leftCols(step.moveDictionary ? 2 * count : count).transpose(), atoms);
  multiply(targets, residual_, atoms);
  if (step.moveDictionary) multiply(targets, slices_.middleCols(count, count), overlaps.bottomRows(count), -1, 1);

  const auto gain = static_cast<T>(step.beta / (step.beta + step.rhoZ));
  double move = 0;
  for (Index i = 0; i < count; ++i) {
    T* const slice = model_.codes.col(first + i).data();
    T* const target = targets.col(i).data();
    if (i > 0) multiply(targets.col(i), slices_.leftCols(i), overlaps.col(i).head(i), -1, 1);
    simd::forEach<T>(pixels, [=](auto at) { at(target, at(slice) + gain * at(target)); });
    penalty_->shrink(first + i, target, slice, static_cast<T>(1 / (step.beta + step.rhoZ)));
    move += simd::sum<T>(pixels, [=, moved = slices_.col(i).data()](auto at) {
      const auto change = at(target) - at(slice);
      at(moved, change);
      at(slice, at(target));
      return change * change;
    });
  }
  return move;
}

// X = (beta Z D^T + rhoX X) / (beta + rhoX) in the gaps.
template <typename T>
double Solver<T>::moveEstimate(const Step& step) {
  const auto gain = static_cast<T>(step.beta / (step.beta + step.rhoX));
  const auto momentum = static_cast<T>(step.momentum);
  T* const estimate = model_.estimate.data();
  T* const residual = residual_.data();
  T* const velocity = velocity_.data();
  return simd::sum<T>(gaps_.size(), [=, gaps = gaps_.data()](auto at) {
    const auto change = momentum * at(velocity) - gain * at(residual) * at(gaps);
    at(velocity, change);
    at(estimate, at(estimate) + change);
    at(residual, at(residual) + change);
    return change * change;
  });
}

template class Solver<float>;
template class Solver<double>;

}  // namespace dtnn
