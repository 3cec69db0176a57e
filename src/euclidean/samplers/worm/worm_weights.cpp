#include "dualym/euclidean/samplers/worm/worm_weights.hpp"

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <utility>

namespace dualym::euclidean {
namespace {

/// For an orbit of the usual share, at each visit.
constexpr double kFirstGain = 0.02;
constexpr double kFineCovers = 12;
/// Where the foams are so dense that the worm cannot get round, it goes on with what it has, and `few-trips` says so.
constexpr double kMostStepsForAnOrbit = 1e6;

}  // namespace

WormWeights::WormWeights(std::vector<double> shares, std::span<const double> sizes)
    : shares_(std::move(shares)),
      seen_in_(shares_.size(), -1),
      unseen_(static_cast<double>(shares_.size())),
      gain_(kFirstGain / unseen_) {
  const double all = std::accumulate(shares_.begin(), shares_.end(), 0.0);
  for (std::size_t orbit = 0; orbit < shares_.size(); ++orbit)
    weights_.push_back((shares_[orbit] /= all) / sizes[orbit]);
}

bool WormWeights::learnt() const {
  return fine_covers_ >= kFineCovers || steps_ >= kMostStepsForAnOrbit * static_cast<double>(shares_.size());
}

void WormWeights::learn(int orbit) {
  constexpr double kLeast = 1e-280;
  const double fine = 1 / ++steps_;
  const bool late = covers_ > 0 && gain_ <= fine;
  weights_[orbit] = std::max(kLeast, weights_[orbit] / (1 + (late ? fine : gain_) / shares_[orbit]));
  if (std::exchange(seen_in_[orbit], covers_) == covers_ || --unseen_ > 0) return;
  unseen_ = static_cast<double>(shares_.size());
  ++covers_;
  fine_covers_ += late ? 1 : 0;
  gain_ /= 2;
  const double largest = std::ranges::max(weights_);
  for (double& weight : weights_) weight /= largest;
}

void WormWeights::save(std::vector<double>& state) const {
  state.insert(state.end(), {unseen_, gain_, steps_, covers_, fine_covers_});
  state.insert(state.end(), weights_.begin(), weights_.end());
  state.insert(state.end(), seen_in_.begin(), seen_in_.end());
}

void WormWeights::restore(std::span<const double>& state) {
  const auto next = [&] { return std::exchange(state, state.subspan(1)).front(); };
  for (double* value : {&unseen_, &gain_, &steps_, &covers_, &fine_covers_}) *value = next();
  std::ranges::generate(weights_, next);
  std::ranges::generate(seen_in_, next);
}

}  // namespace dualym::euclidean
