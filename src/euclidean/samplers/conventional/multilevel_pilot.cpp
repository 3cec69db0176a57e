#include "dualym/euclidean/samplers/conventional/multilevel_pilot.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <tuple>
#include <utility>

#include "dualym/engine/support/portable_math.hpp"

namespace dualym::euclidean {
namespace {

/// A run needs hundreds of sweeps for its error bars, so each must stay affordable.
constexpr int kMostCost = 16384;
constexpr int kThickest = 10;
/// What a sweep costs besides, in sub-updates: its own update and measurement, and the autocorrelation of short ones.
constexpr double kOverhead = 16;

}  // namespace

int cost_of(const SlabScheme& scheme, double cost_of_a_slice) {
  const double each = 1 + cost_of_a_slice * std::max(0, scheme.thickness - 2);
  return static_cast<int>(std::lround(scheme.updates * (scheme.inner_updates + 1) * each));
}

MultilevelPilot::MultilevelPilot(int time_extent, double cost_of_a_slice)
    : time_(time_extent), cost_of_a_slice_(cost_of_a_slice) {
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
  const int cost = cost_of(scheme, cost_of_a_slice_);
  // The least is flat and the variance noisy, so among long sweeps a tie goes to the shorter. Thin slabs leave more of
  // the lattice as it was, and the autocorrelation that this adds is not in the variance.
  constexpr int kLong = 64;
  const double score = variance * (cost + kOverhead) * rounded_pow(std::max(cost, kLong), 1.0 / 6) / scheme.thickness;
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

}  // namespace dualym::euclidean
