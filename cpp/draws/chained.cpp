#include "draws/chained.h"

#include "draws/least_squares.h"
#include "draws/ranks.h"
#include "kernels/vector.h"
#include "linalg/cholesky.h"
#include "series/likeness.h"
#include "trees/predictors.h"

namespace dtnn {
namespace {

constexpr Index kSweeps = 4;
constexpr size_t kMostDonors = 8192;
constexpr Index kMostRegressors = 32;
constexpr Index kDonorsForARegressor = 6;

// Adds to the gaps of each row an error that is drawn from the Gaussian, given its readings.
void addRowErrors(Matrix<float>& filled, const Matrix<float>& table, const Gaussian& gaussian, Random& random) {
  std::vector<Index> gaps;
  Matrix<double> factor;
  for (Index row = 0; row < table.rows(); ++row) {
    gaps.clear();
    for (Index j = 0; j < table.cols(); ++j) {
      if (std::isnan(table(row, j))) gaps.push_back(j);
    }
    const auto count = static_cast<Index>(gaps.size());
    if (count == 0) continue;
    factor.resize(count, count);
    for (Index a = 0; a < count; ++a) {
      for (Index b = 0; b < count; ++b) factor(b, a) = gaussian.precision(gaps[b], gaps[a]);
    }
    factorCholesky(factor);
    Matrix<double> errors = zeros<double>(1, count);
    for (Index a = 0; a < count; ++a) addScaled(&errors(a), random.normal(), &factor(a, a), count - a);
    solveCholeskyRight(errors, factor);
    for (Index a = 0; a < count; ++a) filled(row, gaps[a]) += static_cast<float>(errors(a));
  }
}

// Adds to the gaps of a column the errors that its course makes on a simulated one (Durbin and Koopman 2002).
void addGroupErrors(float* filled, const float* column, const Course& course, const Timeline& timeline,
                    Random& random) {
  const Vector<float> simulated = simulateCourse(course, timeline, random);
  const std::vector<Index> gaps = missingRows(column, timeline.rows());
  Vector<float> seen = simulated;
  for (const Index row : gaps) seen(row) = NAN;
  Matrix<float> expected(timeline.rows(), 2);
  expectFromGroup(course, seen.data(), timeline, &expected(0, 0), &expected(0, 1));
  for (const Index row : gaps) filled[row] += simulated(row) - expected(row, 0);
}

// The least-squares estimate of `targets`, which are of the rows in `sample`, for every row of `table`.
Vector<float> regress(const Matrix<float>& table, const std::vector<Index>& regressors,
                      const std::vector<Index>& sample, const Vector<float>& targets) {
  const auto count = static_cast<Index>(regressors.size());
  Matrix<double> design(sample.size(), count + 2);
  for (Index k = 0; k < design.rows(); ++k) {
    for (Index c = 0; c < count; ++c) design(k, c) = table(sample[k], regressors[c]);
    design(k, count) = 1;
    design(k, count + 1) = targets(k);
  }
  const Vector<float> slopes = slopesOfLast(design);
  Vector<float> linear = Vector<float>::Constant(table.rows(), slopes(count));
  for (Index c = 0; c < count; ++c) addScaled(linear.data(), slopes(c), &table(0, regressors[c]), table.rows());
  return linear;
}

struct Variable {
  std::vector<Index> columns;
  std::vector<Index> gaps;
  std::vector<Index> donors;
  std::vector<Index> regressors;
  bool isSmooth;                      // one column without piles
  std::vector<std::uint8_t> isMoved;  // for each row as a donor: not if it is in a pile, or has several columns
};

class Chain {
 public:
  Chain(const ChainStart& start, const Matrix<float>& table, const Matrix<float>& filled, const Timeline& timeline,
        const Variables& variables)
      : courses_(start.courses),
        table_(table),
        timeline_(timeline),
        variables_(variables),
        relevance_(relevanceOf(table)),
        coders_(codersOf(table)),
        codes_(filled, coders_),
        state_(table.rows(), table.cols() + static_cast<Index>(courses_.size())) {
    std::copy_n(filled.data(), filled.size(), state_.data());
    for (Index j = 0; j < table.cols(); ++j) updateContext(j);
  }

  [[nodiscard]] Variable describe(const std::vector<Index>& columns, Index donorRows) const {
    Variable variable{columns, {}, {}, {}, false, std::vector<std::uint8_t>(donorRows)};
    for (Index row = 0; row < table_.rows(); ++row) {
      if (std::any_of(columns.begin(), columns.end(), [&](Index j) { return std::isnan(table_(row, j)); })) {
        variable.gaps.push_back(row);
      } else if (row < donorRows) {
        variable.donors.push_back(row);
      }
    }
    variable.donors = thinned(variable.donors, kMostDonors);
    variable.regressors = regressorsOf(columns, static_cast<Index>(variable.donors.size()) / kDonorsForARegressor);
    if (columns.size() > 1 || variable.gaps.empty()) return variable;
    Vector<float> values(variable.donors.size());
    for (Index k = 0; k < values.size(); ++k) values(k) = table_(variable.donors[k], columns[0]);
    const Ranks ranks(values.data(), values.size());
    variable.isSmooth = !ranks.hasPiles();
    for (const Tie& tie : ranks.ties) {
      for (Index rank = tie.first; rank < tie.end && !ranks.isPile(tie); ++rank) {
        variable.isMoved[variable.donors[ranks.rows[rank]]] = 1;
      }
    }
    return variable;
  }

  // Draws a variable anew in some of its gaps.
  void redraw(const Variable& variable, const std::vector<Index>& gaps, Random& random) {
    const auto count = static_cast<Index>(variable.donors.size());
    if (gaps.empty() || count == 0) return;
    std::vector<Index> sample(count);
    for (Index& row : sample) row = variable.donors[random.below(count)];
    // A random projection lets one tree tell all the classes apart (Joly, Geurts and Wehenkel 2014).
    Vector<float> targets = zeros<float>(count);
    for (const Index j : variable.columns) {
      const auto weight = static_cast<float>(variable.columns.size() > 1 ? random.normal() : 1);
      for (Index k = 0; k < count; ++k) targets(k) += weight * table_(sample[k], j);
    }
    const Vector<float> linear = regress(state_, variable.regressors, sample, targets);
    const Coder coder(targets.data(), count);
    const std::vector<Index> others = choosePredictors(relevance_, variables_, variable.columns[0], random);
    for (Index k = 0; k < count && variable.isSmooth; ++k) targets(k) -= linear(sample[k]);
    Tree tree({leafFor(count, variable.isSmooth), 1});
    const std::vector<Tree::Leaf>& leaves =
        tree.leavesOf(codes_.predictors(gaps, linear.data(), coder, others),
                      codes_.predictors(sample, linear.data(), coder, others), targets.data(), random.bits());
    // Each slope has taken one row's worth of variance from the residuals, and another from those of the bootstrap.
    const float widening = static_cast<float>(variable.regressors.size() + 1) / static_cast<float>(count);
    for (size_t k = 0; k < gaps.size(); ++k) {
      const Index row = gaps[k];
      const Index chosen = leaves[k].examples[random.below(leaves[k].count)];
      const Index donor = sample[chosen];
      float move = variable.isMoved[donor] != 0 ? linear(row) - linear(donor) : 0;
      if (variable.isSmooth) move += widening * (targets(chosen) - leaves[k].mean);
      for (const Index j : variable.columns) {
        if (std::isnan(table_(row, j))) codes_.set(row, j, state_(row, j) = table_(donor, j) + move);
      }
    }
    for (const Index j : variable.columns) updateContext(j);
  }

  Matrix<float> filled() { return reshaped(state_, table_.rows(), table_.cols()); }

 private:
  // For a smooth variable the tree only mends what the line misses, and a large leaf lends many residuals. For any
  // other it has to follow the whole relation.
  static Index leafFor(Index donors, bool isSmooth) {
    return isSmooth ? std::clamp<Index>(donors / 4, 3, 24) : std::clamp<Index>(donors / 24, 3, 8);
  }

  // Its own contexts, and then the most relevant of the other columns, each with its context.
  [[nodiscard]] std::vector<Index> regressorsOf(const std::vector<Index>& columns, Index most) const {
    const Index size = table_.cols();
    Vector<float> scores = zeros<float>(size);
    for (const Index j : columns) addScaled(scores.data(), 1.0F, &relevance_(0, j), size);
    for (const Index j : columns) scores(j) = INFINITY;
    std::vector<Index> regressors;
    for (const Index j : descendingOrder(scores)) {
      if (variables_[j] != variables_[columns[0]]) regressors.push_back(j);
      if (!courses_.empty()) regressors.push_back(size + j);
    }
    regressors.resize(std::min<Index>({static_cast<Index>(regressors.size()), most + 1, kMostRegressors}));
    return regressors;
  }

  // A column's context is what the other rows of the group say of it.
  void updateContext(Index j) {
    if (courses_.empty()) return;
    Vector<float> spreads(table_.rows());
    expectFromGroup(courses_[j], &state_(0, j), timeline_, &state_(0, table_.cols() + j), spreads.data());
  }

  const std::vector<Course>& courses_;
  const Matrix<float>& table_;
  const Timeline& timeline_;
  const Variables& variables_;
  Matrix<float> relevance_;
  std::vector<Coder> coders_;
  CodedTable codes_;
  Matrix<float> state_;  // the filled columns, and then their contexts
};

}  // namespace

ChainStart prepareChain(const Matrix<float>& table, const Timeline& timeline, bool ordered, bool grouped) {
  ChainStart start{fitGaussian(table), {}};
  for (Index j = 0; j < table.cols() && (ordered || grouped); ++j) {
    start.courses.push_back(fitCourse(&table(0, j), timeline, ordered));
  }
  return start;
}

Matrix<float> drawByChain(const ChainStart& start, const Matrix<float>& table, const Matrix<float>& expected,
                          const Timeline& timeline, const Variables& variables, Index donorRows, Random& random) {
  // Entries that are lost together and all but determine one another would take many sweeps to leave their expected
  // values. So the chain starts from a Gaussian draw.
  Matrix<float> filled = fillByConditioning(expected, start.gaussian);
  const bool isLinked = !start.courses.empty();
  if (!isLinked) addRowErrors(filled, table, start.gaussian, random);
  for (Index j = 0; j < table.cols() && isLinked; ++j) {
    addGroupErrors(&filled(0, j), &table(0, j), start.courses[j], timeline, random);
  }

  Chain chain(start, table, filled, timeline, variables);
  std::vector<Variable> all;
  for (const std::vector<Index>& columns : columnsOfEach(variables)) all.push_back(chain.describe(columns, donorRows));
  // Rows of a group depend on their neighbours, so the even ones and the odd ones take turns.
  const Index turns = isLinked ? 2 : 1;
  for (Index turn = 0; turn < kSweeps * turns; ++turn) {
    for (const Variable& variable : all) {
      std::vector<Index> gaps;
      for (const Index row : variable.gaps) {
        if (row % turns == turn % turns) gaps.push_back(row);
      }
      chain.redraw(variable, gaps, random);
    }
  }
  return chain.filled();
}

}  // namespace dtnn
