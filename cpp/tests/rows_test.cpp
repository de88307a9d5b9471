#include "draws/bridges.h"
#include "draws/chained.h"
#include "groups/mixed_model.h"
#include "relations/relation.h"
#include "tests/check.h"
#include "trees/forests.h"

namespace dtnn {
namespace {

Timeline inGroupsOf(Index rows, Index length) {
  Timeline timeline{Vector<double>(rows), {}, {}};
  for (Index row = 0; row < rows; ++row) {
    timeline.times(row) = static_cast<double>(row % length) + 0.4 * std::sin(static_cast<double>(row));
    if (row % length == 0) timeline.starts.push_back(row);
  }
  timeline.starts.push_back(rows);
  return timeline;
}

Matrix<float> withGaps(Matrix<float> table, double share, Random& random) {
  for (Index i = 0; i < table.size(); ++i) table(i) = random.uniform() < share ? NAN : table(i);
  return table;
}

Variables separate(Index count) {
  Variables variables(count);
  for (Index j = 0; j < count; ++j) variables[j] = j;
  return variables;
}

TEST(aReadingIsExpectedAsIfItsVariableWereMissing) {
  Random random(1);
  Matrix<float> table = random.normal<float>(60, 5);
  for (Index j = 1; j < 5; ++j) table.col(j) += 0.7F * table.col(j - 1);
  const Gaussian gaussian = fitGaussian(table);
  for (Index row = 0; row < 60; row += 2) table(row, 0) = table(row / 2, 4) = NAN;
  const Matrix<float> expected = expectFromOthers(gaussian, table, {0, 1, 1, 2, 3});
  table.middleCols(1, 2).setConstant(NAN);
  CHECK((fillByConditioning(table, gaussian) - expected).middleCols(1, 2).cwiseAbs().maxCoeff() < 1e-4);
}

TEST(forestsFollowACurveAndFillEachRowAlone) {
  Random random(2);
  Matrix<float> truth = random.normal<float>(600, 20);
  truth.col(0) = truth.col(5).cwiseAbs() * 1.6F;
  truth.col(0).array() -= 1.3F;
  Matrix<float> table = truth;
  table.col(0).head(100).setConstant(NAN);
  const Forests forests = fitForests(table, separate(20), 400, {8, 1});
  const Matrix<float> all = fillByForests(forests, table, separate(20), {8, 1});
  CHECK((all - truth).norm() < 0.4 * truth.col(0).head(100).norm());
  CHECK(fillByForests(forests, table.row(7), separate(20), {8, 1})(0) == all(7, 0));
}

TEST(aGroupExpectsAReadingAsIfItWereMissing) {
  Random random(3);
  const Timeline timeline = inGroupsOf(23, 9);
  const Course course{2, 0.1, 0.7, 0.3, 2.5};
  Vector<float> column = simulateCourse(course, timeline, random);
  column(4) = NAN;
  Matrix<float> seen(23, 2);
  Matrix<float> hidden(23, 2);
  expectFromGroup(course, column.data(), timeline, &seen(0, 0), &seen(0, 1));
  for (Index row = 0; row < 23; ++row) {
    Vector<float> less = column;
    less(row) = NAN;
    expectFromGroup(course, less.data(), timeline, &hidden(0, 0), &hidden(0, 1));
    CHECK((seen - hidden).row(row).norm() < 1e-5);
  }
}

TEST(aCourseIsRecoveredFromItsSimulation) {
  Random random(4);
  const Timeline timeline = inGroupsOf(4000, 10);
  const Course fitted = fitCourse(simulateCourse({1, 0.02, 0, 0.1, 1}, timeline, random).data(), timeline, true);
  CHECK(std::abs(fitted.level + fitted.drift - 1) < 0.3 && std::abs(fitted.slope - 0.02) < 0.006);
  CHECK(std::abs(fitted.noise - 0.1) < 0.03);
}

TEST(aTotalIsFoundWithoutAWholeRowAndKept) {
  Random random(5);
  Matrix<double> table = (100 * random.uniform<double>(400, 30)).array().round();
  table.col(20) = table.col(3) + table.col(9) + table.col(28);
  Matrix<double> given = table;
  Matrix<float> estimated = Matrix<float>::Zero(400, 30);
  for (Index i = 0; i < table.size(); ++i) {
    if (random.uniform() < 0.3) std::tie(given(i), table(i), estimated(i)) = std::tuple(NAN, 50.3, 1);
  }
  const std::vector<Relation> relations = findRelations(given, Vector<double>::Ones(30), {0, 400});
  CHECK(relations.size() == 1 && relations[0].columns.size() == 4);
  keepRelations(table, estimated, relations, std::vector<Domain>(30, {1, 0, INFINITY, 30}), {0, 400});
  CHECK(table.col(20) == table.col(3) + table.col(9) + table.col(28) && table.minCoeff() >= 0);
}

TEST(tablesOfAnySizeAreFilledAndDrawn) {
  Random random(6);
  for (const auto& [rows, columns] : {std::pair<Index, Index>{1, 1}, {2, 3}, {9, 2}, {70, 18}}) {
    Matrix<float> expected = random.normal<float>(rows, columns);
    expected.col(0) = expected.col(0).cwiseMax(0);
    Matrix<float> table = withGaps(expected, 0.3, random);
    if (columns > 2) table.col(2).setConstant(NAN);
    const Variables variables = separate(columns);
    CHECK(fillByForests(fitForests(table, variables, 32, {2, 1}), table, variables, {2, 1}).allFinite());
    for (const Timeline& timeline : {inGroupsOf(rows, 4), inGroupsOf(rows, rows)}) {
      CHECK(fillByMixedModel(fitMixedModel(table, timeline, variables, true), table, timeline, variables).allFinite());
      const ChainStart start = prepareChain(table, timeline, timeline.segments() > 1, false);
      CHECK(drawByChain(start, table, expected, timeline, variables, rows, random).allFinite());
    }
    const Timeline series = inGroupsOf(rows, rows);
    CHECK(drawBridges(prepareBridges(table, expected, series, random), table, series, variables, random).allFinite());
  }
}

}  // namespace
}  // namespace dtnn
