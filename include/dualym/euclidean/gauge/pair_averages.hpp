// The averages within slabs of time that multilevel keeps.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "dualym/euclidean/gauge/lines.hpp"

namespace dualym::euclidean {

/// The Polyakov correlator by the multilevel method of Luscher and Weisz. While the spatial links between the slabs are
/// frozen, the slabs are independent. So the tensor product of two lines can be averaged in each slab by itself, and
/// the averages multiplied round time. One slab and one sample give the plain correlator.
class PairAverages {
 public:
  PairAverages(const Domain& domain, Team& team, const LinkKernels& kernels, int most_r);

  void start(const Slabs& slabs);
  void add(const TimeLinks& time);
  /// Takes the averages of thinner slabs, multiplied through each of these, as one sample.
  void add(const PairAverages& inner);
  /// G(r) from r = 1 on, averaged over translations and like directions.
  void measure(std::span<double> correlator) const;
  /// In proportion to the variance of G at the largest distance, as its scatter over space shows it.
  [[nodiscard]] double scatter() const;

 private:
  /// Calls take(x3, products) for each of the outer slabs that starts on an owned slice. The products go by direction,
  /// distance and place. With `TracesOnly`, only their w.w is right.
  template <bool TracesOnly, class Take>
  void multiply_through(const Slabs& outer, Take take) const;
  /// Calls take(r, value) for the pair of loops at each direction, distance and place.
  template <class Take>
  void for_each_pair(Take take) const;

  [[nodiscard]] std::size_t slice() const { return volume(domain_.owned().layer(3, 0).size); }
  /// Among those that start on an owned slice.
  [[nodiscard]] std::size_t slabs_before(int x3) const;

  Domain domain_;
  Team* team_;
  const LinkKernels* kernels_;
  int most_r_;
  std::vector<int> directions_;
  Slabs slabs_{};
  int samples_ = 0;
  std::vector<std::vector<Su2Pair>> sums_;  ///< by direction and distance, then as lines_through()
};

}  // namespace dualym::euclidean
