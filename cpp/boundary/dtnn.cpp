// DTNN on one tensor or tile. ts/methods/dtnn/index.ts makes the job.
#include <algorithm>

#include "boundary/job.h"
#include "dtnn/solver.h"
#include "dtnn/start.h"
#include "estimators/smooth.h"

namespace dtnn {
namespace {

// In the order of the lists in ts/methods/dtnn/index.ts.
enum class Start { kSmooth, kLinear, kRandom };
enum class Coding { kNuclear, kL1, kL12 };

constexpr Stopping kSmoothing{60, 0.01};

Matrix<float> guessEstimate(Shape shape, Random& random) {
  const auto start = static_cast<Start>(job::integer("startKind"));
  if (start == Start::kRandom) return random.uniform<float>(shape.pixels(), shape.depth);
  const Observed<float> observed(shape, job::integer("channels"),
                                 job::matrix<float>("data", shape.pixels(), shape.depth));
  const AxisWeights weights = axisWeights(observed);
  Matrix<float> estimate = interpolate(observed, weights, static_cast<float>(job::number("fallback")));
  if (start == Start::kSmooth) smooth(estimate, observed, weights, kSmoothing);
  return estimate;
}

template <typename T>
Model<T> firstModel(const Observed<T>& observed, Random& random) {
  const Shape shape = observed.shape;
  const Index atoms = job::integer("atoms");
  Model<T> model;
  model.estimate = observed.filledWith(job::has("start") ? job::matrix<T>("start", shape.pixels(), shape.depth)
                                                         : Matrix<T>(guessEstimate(shape, random).cast<T>()));
  if (job::has("codes")) model.codes = job::matrix<T>("codes", shape.pixels(), atoms);
  if (job::has("dictionary")) {
    model.dictionary = job::matrix<T>("dictionary", shape.depth, atoms);
  } else if (job::flag("randomDictionary")) {
    model.dictionary = zeros<T>(shape.depth, atoms);
    Matrix<T> noCodes;
    normalizeAtoms(model.dictionary, noCodes, random);
  } else {
    model.dictionary = dictionaryFromTubes(model.estimate, observed.gaps, atoms, random);
  }
  normalizeAtoms(model.dictionary, model.codes, random);
  if (!job::has("codes")) model.codes = randomCodes<T>(shape.pixels(), atoms, random);
  return model;
}

template <typename T>
std::unique_ptr<Penalty<T>> choosePenalty(Shape shape, const Matrix<T>& codes, Random& random) {
  shape.depth = codes.cols();
  const auto coding = static_cast<Coding>(job::integer("coding"));
  if (coding == Coding::kL1) return entrySparsity<T>(shape);
  if (coding == Coding::kL12) return tubeSparsity(codes);
  if constexpr (std::is_same_v<T, double>) {
    return exactNuclearNorm(shape);
  } else {
    return factoredNuclearNorm(shape, job::integer("rank"), random);
  }
}

template <typename T>
void solve(Index block) {
  const Shape shape = job::shape();
  const Observed<T> observed(shape, job::integer("channels"), job::matrix<T>("data", shape.pixels(), shape.depth));
  const Matrix<double> betas = job::matrix<double>("betas", job::length("betas"), 1);  // one for each stage
  const Index patience = job::integer("patience");  // in so many iterations, each beta is held until the tolerance
  const Index holdDictionary = job::integer("holdDictionary");
  const Index holdEstimate = job::integer("holdEstimate");
  const double tolerance = job::number("tolerance");
  const double expected = job::number("expectedIterations");
  Step step{0, job::number("rhoZ"), job::number("rhoD"), job::number("rhoX"), job::number("momentum"), false, false};

  Random random(job::seed());
  Model<T> start = firstModel(observed, random);
  auto penalty = choosePenalty(shape, start.codes, random);
  Solver<T> solver(std::move(start), observed.gaps, std::move(penalty), block);

  Matrix<double> history(5, betas.size());
  Index done = 0;
  Index stage = 0;
  bool isNewStage = true;
  bool converged = false;
  while (done < betas.size() && !converged) {
    step.beta = betas(stage);
    // Once patience has run out, the stages only finish the fill. Atoms that moved then would drift.
    const bool isHurried = patience > 0 && done >= patience;
    step.moveDictionary = done >= holdDictionary && !isHurried;
    step.moveEstimate = done >= holdEstimate;
    const Iteration last = solver.iterate(step);
    history.col(done++) << step.beta, last.objective, last.codesChange, last.dictionaryChange, last.estimateChange;
    const bool settled =
        step.moveEstimate && std::max({last.codesChange, last.dictionaryChange, last.estimateChange}) < tolerance;
    converged = settled && isNewStage;
    isNewStage = settled || done >= patience;
    if (isNewStage) ++stage;
    job::progress(static_cast<double>(done) / std::max(expected, static_cast<double>(done + 2)));
    job::preview(solver.model().estimate);
  }

  job::output("estimate", solver.model().estimate);
  job::output("iterations", static_cast<double>(done));
  job::output("converged", converged || job::flag("scheduled") ? 1 : 0);
  job::output("history", Matrix<double>(history.leftCols(done)));
  if (job::flag("model")) {
    job::output("dictionary", solver.model().dictionary);
    job::output("codes", solver.model().codes);
  }
}

}  // namespace

DTNN_TASK(dtnn) { job::flag("exact") ? solve<double>(1) : solve<float>(kFactoredBlock); }

}  // namespace dtnn
