#include "patches/groups.h"

namespace dtnn {

GroupEnergy::GroupEnergy(const Observed<float>& observed, const Vector<float>& wanted, const Search& search,
                         float share, Random& random)
    : matcher_(observed.channelShape(), search, wanted.data()),
      group_(search.size, matcher_.packOffsets(), observed.channels, observed.channelShape().size()),
      precision_(search.size, search.size),
      share_(share),
      random_(random) {}

void GroupEnergy::beginRound(const Matrix<float>& picture) { groups_ = matcher_.match(picture.data(), random_); }

void GroupEnergy::addPull(Matrix<float>& pull, Vector<float>& weight, const Matrix<float>& picture, float noise) {
  const float floor = static_cast<float>(kPatchEntries * picture.cols()) * noise;
  for (std::size_t first = 0; first < groups_.size(); first += precision_.rows()) {
    group_.gather(picture.data(), &groups_[first]);
    group_.findPrecision(precision_.data(), floor, share_);
    group_.scatterPull(pull.data(), precision_.data(), &groups_[first]);
    group_.scatterWeight(weight.data(), precision_.data(), &groups_[first]);
  }
}

}  // namespace dtnn
