// The weights that spread a worm's time over its displacements.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace dualym::euclidean {

/// The weight of each orbit of a worm's displacements. It is learnt by Wang and Landau's method, with the gain 1 / t of
/// Belardinelli and Pereyra, until the worm spends given shares of its time in the orbits. It is then frozen, so poor
/// weights cost time but add no bias.
class WormWeights {
 public:
  /// `sizes` are the displacements in each orbit.
  WormWeights(std::vector<double> shares, std::span<const double> sizes);

  double operator[](int orbit) const { return weights_[orbit]; }
  [[nodiscard]] double share(int orbit) const { return shares_[orbit]; }
  [[nodiscard]] bool learnt() const;
  /// After each step.
  void learn(int orbit);

  void save(std::vector<double>& state) const;
  /// Takes its part off the front.
  void restore(std::span<const double>& state);

 private:
  std::vector<double> shares_;
  std::vector<double> weights_;
  std::vector<double> seen_in_;  ///< the last cover in which each orbit was visited
  double unseen_;
  double gain_;
  double steps_ = 0;
  double covers_ = 0;  ///< times that every orbit has been visited
  double fine_covers_ = 0;
};

}  // namespace dualym::euclidean
