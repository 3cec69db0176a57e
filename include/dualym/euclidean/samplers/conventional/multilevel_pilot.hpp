// Tunes multilevel during a chain's thermalization.
#pragma once

#include <optional>
#include <vector>

#include "dualym/euclidean/samplers/model.hpp"

namespace dualym::euclidean {

/// Finds the scheme of multilevel that has the least variance for its cost. It tries thicker and thicker slabs, and
/// for each doubles the sub-updates for as long as that pays.
class MultilevelPilot {
 public:
  explicit MultilevelPilot(int time_extent, double cost_of_a_slice = 0);

  /// With the sub-updates after which it wants to hear the variance. None once it has chosen.
  [[nodiscard]] const std::optional<SlabScheme>& trial() const { return trial_; }
  /// True if the same trial goes on.
  bool hear(double variance);
  [[nodiscard]] const SlabScheme& best() const { return best_; }

 private:
  void next_trial();

  int time_;
  double cost_of_a_slice_;
  std::vector<SlabScheme> waiting_;
  std::optional<SlabScheme> trial_;
  double trial_score_ = 0;
  SlabScheme best_;
  double best_score_ = 0;
};

/// In updates of the lattice. LinkUpdate gives the cost of a slice.
int cost_of(const SlabScheme& scheme, double cost_of_a_slice);

}  // namespace dualym::euclidean
