#include "patches/groups.h"

#include <algorithm>

namespace dtnn {

GroupEnergy::GroupEnergy(const Observed<float>& observed, const Vector<float>& wanted, const Search& search,
                         float share, Random& random)
    : search_(search),
      levels_(observed.channelShape(), observed.channels, search.patch),
      matcher_(levels_, search, wanted.data()),
      group_(levels_, search.size),
      firstColumns_(wanted.size(), levels_.offsets().back() + observed.shape.rows),
      share_(share),
      random_(random) {}

void GroupEnergy::beginRound(const Matrix<float>& picture, float done) {
  levels_.draw(picture);
  isDrawn_ = true;
  groups_ = matcher_.match(done, random_);
  pulled_.clear();
  for (auto group = groups_.begin(); group != groups_.end(); group += search_.size) {
    const auto whole = std::partition(group, group + search_.size, [&](Index at) { return matcher_.hasGaps(at); });
    pulled_.push_back((whole - group + 3) / 4 * 4);
  }
}

void GroupEnergy::addPull(Matrix<float>& pull, Vector<float>& weight, const Matrix<float>& picture,
                          const std::vector<Run>& runs, float noise) {
  const auto redraw = [&](Run run) { return levels_.redraw(picture, run.first, run.count); };
  if (!isDrawn_ && !std::all_of(runs.begin(), runs.end(), redraw)) levels_.draw(picture);
  isDrawn_ = false;

  const float floor = static_cast<float>(kPatchEntries * picture.cols()) * noise;
  const Index rows = search_.patch.rows;
  float* const firstColumns = firstColumns_.data();
  std::fill_n(firstColumns, picture.rows(), 0.0F);
  const std::int32_t* positions = groups_.data();
  for (const Index count : pulled_) {
    group_.gather(positions);
    group_.findPrecision(floor, share_);
    group_.scatterPull(pull.data(), positions, count);
    for (Index k = 0; k < count; ++k) {
      for (float *at = firstColumns + positions[k], *end = at + rows; at != end; at += 4)
        simd::store(at, simd::load(at) + group_.weight(k));
    }
    positions += search_.size;
  }
  spreadWeights(weight, runs);
}

// Each entry gets the weights of all patches that cover it.
void GroupEnergy::spreadWeights(Vector<float>& weight, const std::vector<Run>& runs) const {
  const Shape shape = levels_.shape();
  for (const Run run : runs) {
    for (Index k = 0; k < search_.patch.depth; ++k) {
      for (Index j = 0; j < search_.patch.cols; j += 4) {
        const float* const x = firstColumns_.data() + run.first - j * shape.rows - k * shape.pixels();
        simd::forEach<float>(run.count, [=, sum = &weight(run.first), step = shape.rows](auto at) {
          at(sum, at(sum) + ((at(x) + at(x - step)) + (at(x - 2 * step) + at(x - 3 * step))));
        });
      }
    }
  }
}

}  // namespace dtnn
