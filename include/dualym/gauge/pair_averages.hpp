#pragma once

#include <span>

#include "dualym/gauge/lines.hpp"

namespace dualym {

/// The Polyakov correlator by the multilevel method of Luscher and Weisz. While the spatial links between the slabs are
/// frozen, the slabs are independent. So the tensor product of two lines can be averaged in each slab by itself, and
/// the averages multiplied round time. One slab and one sample give the plain correlator.
class PairAverages {
 public:
  PairAverages(const Domain& domain, Team& team, const LinkKernels& kernels, int most_r);

  void start(const Slabs& slabs);
  void add(const TimeLinks& time);
  /// G(r) from r = 1 on, averaged over translations and like directions.
  void measure(std::span<double> correlator) const;
  struct Squares {
    double signal;
    double noise;
  };
  /// The two parts of the averages' mean square at the largest distance. They come from setting the samples up to the
  /// last call against those since, which must be as many.
  Squares compare_halves();

 private:
  Domain domain_;
  Team* team_;
  const LinkKernels* kernels_;
  int most_r_;
  std::vector<int> directions_;
  Slabs slabs_{};
  int samples_ = 0;
  std::vector<std::vector<Su2Pair>> first_half_;  ///< by direction
  std::vector<std::vector<Su2Pair>> sums_;        ///< by direction and distance, then as lines_through()
};

}  // namespace dualym
