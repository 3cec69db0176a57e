#include "dualym/samplers/conventional/multilevel_pilot.hpp"

#include <algorithm>
#include <limits>

#include "dualym/support/portable_math.hpp"

namespace dualym {
namespace {

/// A run needs hundreds of sweeps for its error bars, so each must stay affordable.
constexpr int kMostCost = 4096;
constexpr int kThickest = 10;
/// A sweep's own update and measurement, in sub-updates.
constexpr double kOverhead = 6;

}  // namespace

int cost_of(const SlabScheme& scheme) { return scheme.updates * (scheme.inner_updates + 1); }

MultilevelPilot::MultilevelPilot(int time_extent) : time_(time_extent) {
  for (int thickness = std::min(kThickest, time_ / 2); thickness >= 2; --thickness) {
    if (time_ % thickness == 0) waiting_.push_back({1, thickness});
  }
  if (waiting_.empty()) waiting_.push_back({1, 1});
  next_trial();
}

void MultilevelPilot::next_trial() {
  trial_.reset();
  if (waiting_.empty()) return;
  trial_ = waiting_.back();
  waiting_.pop_back();
  trial_score_ = std::numeric_limits<double>::infinity();
}

// With n slabs, the variance falls as the n-th power of the sub-updates at best, until the frozen links' own remains.
bool MultilevelPilot::hear(double variance) {
  const SlabScheme scheme = trial_.value_or(best_);
  const int cost = cost_of(scheme);
  // The least is flat and the variance noisy, so a tie goes to the shorter sweep.
  const double score = variance * (cost + kOverhead) * rounded_pow(cost, 1.0 / 6);
  if (best_.updates == 0 || score < best_score_) std::tie(best_, best_score_) = std::pair{scheme, score};
  const int slabs = time_ / scheme.thickness;
  const bool hopeless = score * rounded_pow(static_cast<double>(cost) / kMostCost, slabs - 1) > 2 * best_score_;
  const bool rising = scheme.updates >= 8 && !(score < trial_score_);
  trial_score_ = score;
  if (rising || hopeless || 2 * cost > kMostCost) {
    if (scheme.thickness > best_.thickness + 1) waiting_.clear();  // thicker ones would lose too
    next_trial();
    return false;
  }
  trial_ = scheme;
  trial_->updates *= 2;
  return true;
}

}  // namespace dualym
