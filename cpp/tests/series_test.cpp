#include "kernels/lag_filter.h"
#include "kernels/vector.h"
#include "series/autoregression.h"
#include "series/conditional.h"
#include "series/innovations.h"
#include "series/interpolation.h"
#include "series/likeness.h"
#include "series/low_rank.h"
#include "series/periods.h"
#include "tests/check.h"

namespace dtnn {
namespace {

Timeline evenTimeline(Index rows, std::vector<double> periods) {
  Timeline timeline{Vector<double>(rows), std::move(periods)};
  for (Index row = 0; row < rows; ++row) timeline.times(row) = static_cast<double>(row);
  return timeline;
}

Matrix<float> withMargin(const Matrix<float>& table, Index margin) {
  Matrix<float> padded = Matrix<float>::Zero(table.rows() + 2 * margin, table.cols());
  padded.middleRows(margin, table.rows()) = table;
  return padded;
}

TEST(transposedFilterIsTheAdjoint) {
  Random random(1);
  const LagFilter filter{{{0, 0, 1}, {1, 3, -0.5F}}, {{0, 2, 0.25F}, {1, 1, 2}}};
  for (const Index rows : {1, 7, 37, 600}) {
    const Matrix<float> x = withMargin(random.normal<float>(rows, 2), 3);
    const Matrix<float> y = withMargin(random.normal<float>(rows, 2), 3);
    Matrix<float> forward = Matrix<float>::Zero(x.rows(), 2);
    Matrix<float> back = forward;
    applyFilter(forward, filter, x, 3);
    applyFilter(back, transposed(filter), y, 3);
    CHECK(std::abs(dot(forward.data(), y.data(), x.size()) - dot(x.data(), back.data(), x.size())) < 1e-3);
  }
}

TEST(preconditionerInvertsAShortAutoregression) {
  Random random(2);
  const Matrix<float> gaps = withMargin((random.uniform<float>(90, 1).array() < 0.6F).cast<float>(), 3);
  const Matrix<float> precisions = withMargin(random.uniform<float>(90, 1).array() + 0.5F, 3);
  const Autoregression model{3, {{{0, 0, 1}, {0, 1, -1.2F}, {0, 2, 0.5F}, {0, 3, -0.1F}}}, {{{0, 0, 1}}}, precisions};
  InnovationEnergy energy(model, gaps, nullptr);
  const Matrix<float> x = random.normal<float>(96, 1).cwiseProduct(gaps);
  Matrix<float> image(96, 1);
  energy.apply(image, x);
  CHECK((energy.precondition(image) - x).cwiseAbs().maxCoeff() < 1e-3F);
}

TEST(splineFollowsASmoothCurve) {
  Vector<float> column(60);
  for (Index row = 0; row < 60; ++row) column(row) = row % 7 == 2 ? NAN : std::sin(static_cast<float>(row) / 6);
  fillWithSpline(column.data(), evenTimeline(60, {}).times, {});
  for (Index row = 0; row < 60; ++row) CHECK(std::abs(column(row) - std::sin(static_cast<float>(row) / 6)) < 2e-3F);
}

TEST(tablesOfAnyShapeAreFilled) {
  Random random(3);
  for (const Index rows : {1, 2, 5, 9, 70}) {
    for (const Index columns : {1, 2, 7}) {
      for (const double missing : {0.0, 0.4, 0.95}) {
        Matrix<float> table = random.normal<float>(rows, columns);
        for (Index i = 0; i < table.size(); ++i) table(i) = random.uniform() < missing ? NAN : table(i);
        const Timeline timeline = evenTimeline(rows, {2, 12.5});
        CHECK(fillByAutoregression(table, timeline, {4, 1}, random).allFinite());
        CHECK(fillFromNearestRows(table).allFinite());
        CHECK(fillByLowRank(table, 4).allFinite());
        CHECK(findPeriods(table, timeline.times).size() <= 3);
        CHECK(!splitIntoGroups(table, std::min<Index>(columns, 3)).back().members.empty());
      }
    }
  }
}

}  // namespace
}  // namespace dtnn
