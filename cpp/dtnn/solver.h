// DTNN (Jiang, Zhao, Zhang and Ng, 2023): proximal alternating minimisation of
//
//   penalty(Z) + beta / 2 |X - Z D^T|^2,   with unit-norm atoms in D, and X fixed where it is observed.
#pragma once

#include <memory>

#include "dtnn/penalty.h"
#include "support/matrix.h"

namespace dtnn {

template <typename T>
struct Model {
  Matrix<T> estimate;    // X: pixels x depth
  Matrix<T> dictionary;  // D: depth x atoms
  Matrix<T> codes;       // Z: pixels x atoms; each column is a frontal slice
};

// What one iteration does.
struct Step {
  double beta;
  double rhoZ;  // the proximal weights of the codes, the dictionary and the estimate
  double rhoD;
  double rhoX;
  double momentum;  // the share of the estimate's last move that it repeats; the paper has none
  bool moveDictionary;
  bool moveEstimate;
};

// What one iteration did. Changes are relative, in the Frobenius norm.
struct Iteration {
  double objective;
  double codesChange;
  double dictionaryChange;
  double estimateChange;
};

// The atoms that the factored solver sweeps at a time.
constexpr Index kFactoredBlock = 8;

template <typename T>
class Solver {
 public:
  // Atoms are swept `block` at a time: first the block's atoms, then its slices. With 1 this is Algorithm 1; with
  // more it is the same descent in another order, whose heavy work is all matrix products.
  Solver(Model<T> start, const Matrix<T>& gaps, std::unique_ptr<Penalty<T>> penalty, Index block);

  Iteration iterate(const Step& step);

  [[nodiscard]] const Model<T>& model() const { return model_; }

 private:
  // Each returns the squared norm of its move.
  double moveAtoms(Index first, Index count, const Step& step);
  double moveSlices(Index first, Index count, const Step& step);
  double moveEstimate(const Step& step);

  Model<T> model_;
  const Matrix<T>& gaps_;  // 1 where X is free
  std::unique_ptr<Penalty<T>> penalty_;
  Index block_;
  Matrix<T> residual_;  // E = X - Z D^T, as of the last finished block
  Matrix<T> velocity_;  // the last move of X
  // A block changes Z D^T by slices_ atoms_^T, which is [new Z - old Z, old Z] [new D, new D - old D]^T.
  Matrix<T> slices_;
  Matrix<T> atoms_;
  Matrix<T> targets_;  // M of each slice in the block
};

}  // namespace dtnn
