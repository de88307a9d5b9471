#include "draws/latent.h"

#include <numeric>

#include "draws/least_squares.h"
#include "series/baseline.h"
#include "series/likeness.h"

namespace dtnn {
namespace {

constexpr float kFarthest = 5;  // standard deviations

// A latent value that is still to be drawn, and its bounds.
struct Unknown {
  Index row;
  float low;
  float high;
};

struct PiledColumn {
  Index column;
  std::vector<Unknown> unknowns;  // the readings in piles, and the gaps
  std::vector<Index> fitted;      // the rows that its regression learns from
  std::vector<Index> partners;
};

// A Gibbs sampler. Its conditionals are regressions on the present values, so it is also a stochastic EM.
class Sampler {
 public:
  Sampler(Matrix<float>& latent, const Timeline& timeline) : latent_(latent), timeline_(timeline) {}

  void refitBaselines() { baselines_ = fitBaselines(latent_, timeline_).at(timeline_); }

  void sweep(const PiledColumn& piled, Random& random) {
    constexpr int kTries = 3;
    const Index j = piled.column;
    const auto terms = static_cast<Index>(2 + 2 * piled.partners.size());
    Matrix<double> design(piled.fitted.size(), terms + 1);
    for (Index k = 0; k < design.rows(); ++k) {
      for (Index term = 0; term < terms; ++term) design(k, term) = termAt(piled, term, piled.fitted[k]);
      design(k, terms) = restAt(piled.fitted[k], j);
    }
    const Vector<float> slopes = slopesOfLast(design);
    const auto meanAt = [&](Index row) {
      float mean = baselines_(row, j);
      for (Index term = 0; term < terms; ++term) mean += slopes(term) * termAt(piled, term, row);
      return mean;
    };
    double squares = 0;
    for (const Index row : piled.fitted) squares += std::pow(latent_(row, j) - meanAt(row), 2);
    const double spread = std::sqrt(squares / static_cast<double>(piled.fitted.size()));

    // Keeping the old value if every try falls out of bounds is a Metropolis step for the truncated normal.
    for (const auto& [row, low, high] : piled.unknowns) {
      const float mean = meanAt(row);
      for (int tries = 0; tries < kTries; ++tries) {
        const auto value = static_cast<float>(mean + spread * random.normal());
        if (value < low || value > high) continue;
        latent_(row, j) = value;
        break;
      }
    }
  }

 private:
  [[nodiscard]] float restAt(Index row, Index j) const {
    return row < 0 || row >= latent_.rows() ? 0 : latent_(row, j) - baselines_(row, j);
  }

  // The column's own values one and two rows away, and each partner's in the same row and one row away.
  [[nodiscard]] float termAt(const PiledColumn& piled, Index term, Index row) const {
    const Index j = term < 2 ? piled.column : piled.partners[term / 2 - 1];
    const Index distance = term < 2 ? term + 1 : term % 2;
    return restAt(row - distance, j) + restAt(row + distance, j);
  }

  Matrix<float>& latent_;
  const Timeline& timeline_;
  Matrix<float> baselines_;
};

// Gives each reading a random score within its stretch.
PiledColumn spreadOut(Matrix<float>& latent, Index j, const Ranks& ranks, Random& random) {
  constexpr size_t kMostFitted = 4096;
  PiledColumn piled{j, {}, thinned(observedRows(&latent(0, j), latent.rows()), kMostFitted), {}};
  for (const Tie& tie : ranks.ties) {
    const auto first = static_cast<double>(tie.first);
    const auto end = static_cast<double>(tie.end);
    for (Index rank = tie.first; rank < tie.end; ++rank) {
      latent(ranks.rows[rank], j) = scoreOf(ranks, first + (end - first) * random.uniform());
      if (ranks.isPile(tie)) piled.unknowns.push_back({ranks.rows[rank], scoreOf(ranks, first), scoreOf(ranks, end)});
    }
  }
  for (const Index row : missingRows(&latent(0, j), latent.rows()))
    piled.unknowns.push_back({row, -kFarthest, kFarthest});
  return piled;
}

}  // namespace

// The normal quantile, to within 0.00045 (Abramowitz and Stegun, 26.2.23).
float scoreOf(const Ranks& ranks, double rank) {
  const double share = rank / static_cast<double>(ranks.rows.size());
  const double tail = std::min(share, 1 - share);
  const double t = std::sqrt(-2 * std::log(std::max(tail, 1e-12)));
  const double score =
      t - (2.515517 + t * (0.802853 + t * 0.010328)) / (1 + t * (1.432788 + t * (0.189269 + t * 0.001308)));
  return std::min(static_cast<float>(score), kFarthest) * (share < 0.5 ? -1.0F : 1.0F);
}

float fromLatent(const Ranks& ranks, float latent) {
  const auto isBelow = [&](const Tie& tie) { return scoreOf(ranks, static_cast<double>(tie.end)) < latent; };
  return std::partition_point(ranks.ties.begin(), ranks.ties.end() - 1, isBelow)->value;
}

Matrix<float> toLatent(const Matrix<float>& table, const Timeline& timeline, Random& random) {
  constexpr int kSweeps = 48;
  constexpr int kSweepsOfABaseline = 8;
  constexpr Index kPartners = 3;
  Matrix<float> latent = table;
  const Matrix<float> likeness = likenessOf(table, true);
  std::vector<Index> all(table.cols());
  std::iota(all.begin(), all.end(), 0);
  std::vector<PiledColumn> columns;
  for (const Index j : all) {
    if (const Ranks ranks(&table(0, j), table.rows()); ranks.hasPiles()) {
      columns.push_back(spreadOut(latent, j, ranks, random));
      columns.back().partners =
          mostAlike(likeness, j, all, std::min(kPartners, static_cast<Index>(ranks.rows.size()) / 32));
    }
  }
  if (columns.empty()) return latent;
  for (Index i = 0; i < latent.size(); ++i) latent(i) = std::isnan(latent(i)) ? 0 : latent(i);

  Sampler sampler(latent, timeline);
  for (int sweep = 0; sweep < kSweeps; ++sweep) {
    if (sweep % kSweepsOfABaseline == 0) sampler.refitBaselines();
    for (const PiledColumn& piled : columns) sampler.sweep(piled, random);
  }
  for (Index i = 0; i < latent.size(); ++i) latent(i) = std::isnan(table(i)) ? NAN : latent(i);
  return latent;
}

}  // namespace dtnn
