#include "patches/groups.h"

#include <algorithm>

namespace dtnn {

GroupEnergy::GroupEnergy(const Observed<float>& observed, const Vector<float>& wanted, const Search& search,
                         float share, Random& random)
    : matcher_(observed.channelShape(), search, wanted.data()),
      group_(search.size, matcher_.packOffsets(), observed.channels, observed.channelShape().size()),
      precision_(search.size, search.size),
      share_(share),
      random_(random) {}

void GroupEnergy::beginRound(const Matrix<float>& picture) {
  groups_ = matcher_.match(picture.data(), random_);
  pulled_.clear();
  for (auto group = groups_.begin(); group != groups_.end(); group += precision_.rows()) {
    const auto whole = std::partition(group, group + precision_.rows(), [&](Index at) { return matcher_.hasGaps(at); });
    pulled_.push_back((whole - group + 3) / 4 * 4);
  }
}

void GroupEnergy::addPull(Matrix<float>& pull, Vector<float>& weight, const Matrix<float>& picture, float noise) {
  const float floor = static_cast<float>(kPatchEntries * picture.cols()) * noise;
  const std::int32_t* positions = groups_.data();
  for (const Index count : pulled_) {
    group_.gather(picture.data(), positions);
    group_.findPrecision(precision_.data(), floor, share_);
    group_.scatterPull(pull.data(), precision_.data(), positions, count);
    group_.scatterWeight(weight.data(), precision_.data(), positions, count);
    positions += precision_.rows();
  }
}

}  // namespace dtnn
