// How many sweeps each ensemble of one point should have. Ensemble k adds the variance v_k / n_k after n_k sweeps that
// cost c_k each, so the least time for one error has n_k in proportion to sqrt(v_k / c_k) (Neyman's allocation).
#pragma once

#include <cstddef>
#include <vector>

namespace dualym {

class Allocation {
 public:
  struct Source {
    double cost;    ///< of a sweep
    double sweeps;  ///< so far
    double least;
    double most;
    /// For each entry of the target, the variance that it adds now, over the variance allowed.
    std::vector<double> variances;
  };

  explicit Allocation(std::vector<Source> sources);

  /// The cheapest sweeps that meet the target, or else the most that help.
  [[nodiscard]] std::vector<double> to_meet() const;
  /// The best for this much more time. Every source gets its least, whatever that takes.
  [[nodiscard]] std::vector<double> within(double seconds) const;

 private:
  [[nodiscard]] std::size_t entries() const { return sources_.front().variances.size(); }
  [[nodiscard]] std::vector<double> first_multipliers() const;
  void set_proportions(const std::vector<double>& multipliers);
  /// In those proportions, within each source's bounds.
  [[nodiscard]] std::vector<double> scaled(double factor) const;
  [[nodiscard]] double variance(const std::vector<double>& sweeps, std::size_t entry) const;
  /// Bisects for the least factor whose sweeps are enough.
  template <class Enough>
  [[nodiscard]] std::vector<double> least_that(Enough enough) const;

  std::vector<Source> sources_;
  std::vector<double> proportions_;
};

/// The level at which the demands, each cut off there, add up to the supply. Infinite if they need no cut.
double fair_level(std::vector<double> demands, double supply);

}  // namespace dualym
