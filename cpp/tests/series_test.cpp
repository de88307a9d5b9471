#include "kernels/lag_filter.h"
#include "kernels/vector.h"
#include "series/autoregression.h"
#include "series/conditional.h"
#include "series/error_sizes.h"
#include "series/innovations.h"
#include "series/interpolation.h"
#include "series/likeness.h"
#include "series/low_rank.h"
#include "series/periods.h"
#include "series/roughness.h"
#include "series/transposed.h"
#include "tests/check.h"

namespace dtnn {
namespace {

Timeline evenTimeline(Index rows, std::vector<double> periods) {
  Timeline timeline{Vector<double>(rows), std::move(periods), {0, rows}};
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
  const InnovationModel model{
      3, {{{0, 0, 1}, {0, 1, -1.2F}, {0, 2, 0.5F}, {0, 3, -0.1F}}}, {{{0, 0, 1}}}, precisions, Vector<float>::Zero(1)};
  InnovationEnergy energy(model, gaps, nullptr);
  const Matrix<float> x = random.normal<float>(96, 1).cwiseProduct(gaps);
  Matrix<float> image(96, 1);
  energy.apply(image, x);
  CHECK((energy.precondition(image) - x).cwiseAbs().maxCoeff() < 1e-3F);
}

TEST(energyOfFewGapsIsThatOfTheWholeTable) {
  constexpr Index kMargin = 70;
  const LagFilter predict{
      {{0, 0, 1}, {0, 1, -0.8F}, {0, 64, -0.3F}}, {{1, 0, 1}, {0, 70, 0.4F}}, {{2, 0, 1}, {1, 5, 0.6F}}};
  const LagFilter whiten{{{0, 0, 1}}, {{1, 0, 1}, {2, 0, -0.5F}}, {{2, 0, 1}, {0, 0, 0.7F}}};
  const auto filtered = [](const LagFilter& filter, const Matrix<float>& in) {
    Matrix<float> out = Matrix<float>::Zero(in.rows(), in.cols());
    applyFilter(out, filter, in, kMargin);
    return out;
  };
  Random random(3);
  for (const Index rows : {20, 333, 640, 1111}) {
    Matrix<float> gaps = withMargin((random.uniform<float>(rows, 3).array() < 0.006F).cast<float>(), kMargin);
    gaps(kMargin, 0) = gaps(kMargin + rows - 1, 1) = 1;
    const Matrix<float> precisions = withMargin(random.uniform<float>(rows, 3).array() + 0.5F, kMargin);
    const InnovationModel model{kMargin, predict, whiten, precisions, Vector<float>::Zero(3)};
    const auto isImageOf = [&](const Matrix<float>& x, const Matrix<float>& image) {
      const Matrix<float> weighed = filtered(whiten, filtered(predict, x)).cwiseProduct(precisions);
      const Matrix<float> expected = filtered(transposed(predict), filtered(transposed(whiten), weighed));
      return (image - expected).cwiseProduct(gaps).cwiseAbs().maxCoeff() < 1e-4F;
    };
    InnovationEnergy energy(model, gaps, nullptr);
    const Matrix<float> table = withMargin(random.normal<float>(rows, 3), kMargin);
    Matrix<float> image(table.rows(), 3);
    energy.slope(image, table);
    CHECK(isImageOf(table, image));
    const Matrix<float> direction = table.cwiseProduct(gaps);
    energy.apply(image, direction);
    CHECK(isImageOf(direction, image));
  }
}

TEST(splineFollowsASmoothCurve) {
  Vector<float> column(60);
  for (Index row = 0; row < 60; ++row) column(row) = row % 7 == 2 ? NAN : std::sin(static_cast<float>(row) / 6);
  const Timeline timeline = evenTimeline(60, {});
  fillWithSpline(column.data(), timeline.times, {}, fitSplineNoise(column.data(), timeline));
  for (Index row = 0; row < 60; ++row) CHECK(std::abs(column(row) - std::sin(static_cast<float>(row) / 6)) < 2e-3F);
}

TEST(errorSizesFindTheSlopeAndEachVariablesLevel) {
  constexpr Index kCount = 4000;
  Random random(4);
  ErrorSamples samples{
      random.normal<double>(2, kCount), random.normal<double>(kCount, 1), Vector<double>::Ones(kCount), {}, {}};
  for (Index n = 0; n < kCount; ++n) {
    samples.features(0, n) = 1;
    samples.errors(n) = std::abs(samples.errors(n)) * std::exp(0.6 * samples.features(1, n) - (n % 2 == 0 ? 0 : 5));
    samples.variables.push_back(n % 2);
    samples.situations.push_back(0);
  }
  const ErrorSizes sizes = fitErrorSizes(samples, {Vector<double>::Zero(2), Vector<double>::Ones(2)}, 1, 2);
  CHECK(std::abs(sizes.slopes(1) - 0.6) < 0.05);
  CHECK(std::abs(sizes.offsets(0, 0) - sizes.offsets(0, 1) - 5) < 0.1);
}

TEST(tablesOfAnyShapeAreFilled) {
  Random random(3);
  for (const Index rows : {1, 2, 5, 9, 70}) {
    for (const Index columns : {1, 2, 7}) {
      for (const double missing : {0.0, 0.4, 0.95}) {
        Matrix<float> table = random.normal<float>(rows, columns);
        for (Index i = 0; i < table.size(); ++i) table(i) = random.uniform() < missing ? NAN : table(i);
        const Timeline timeline = evenTimeline(rows, {2, 12.5});
        const Autoregression model = fitAutoregression(table, timeline, {4, 2}, random);
        CHECK(fillByAutoregression(table, timeline, model, true).allFinite());
        CHECK(fillByAutoregression(table.topRows(1), evenTimeline(1, timeline.periods), model, false).allFinite());
        CHECK(fillByAutoregression(table, timeline, model, false).allFinite());
        const Timeline grouped{timeline.times, timeline.periods, {0, 1, rows}};
        CHECK(rows < 2 || fitAutoregression(table, grouped, {4, 1}, random).variances.allFinite());
        CHECK(roughnessAt(table, timeline, Vector<float>::Ones(columns), 12, {0, table.size() - 1}).allFinite());
        CHECK(fillAcrossRows(table).allFinite());
        CHECK(fillAlongRows(table, Matrix<double>::Ones(2, columns), random).allFinite());
        CHECK(fillFromNearestRows(table).allFinite());
        CHECK(fillByLowRank(table, 4).allFinite());
        CHECK(findPeriods(table, timeline.times).size() <= 3);
        CHECK(!splitIntoSets(table, std::min<Index>(columns, 3)).back().members.empty());
      }
    }
  }
}

}  // namespace
}  // namespace dtnn
