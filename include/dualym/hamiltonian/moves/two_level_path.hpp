// The exact law of a path that hops between two levels, under a Hamiltonian that is constant in each of some intervals.
// This is the heat bath of Krzakala, Rosso, Semerjian and Zamponi for a spin in a transverse field.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

#include "dualym/engine/chain/random.hpp"

namespace dualym::hamiltonian {

/// Uniform in (0, 1), with 53 bits.
inline double fine_uniform(SerialRandom& random) {
  const double coarse = random();
  return std::min((coarse + uniform(random())) * 0x1p-32, 1 - 0x1p-53);
}

class TwoLevelPath {
 public:
  using Pair = std::array<double, 2>;

  /// In it, H = ((-d, -h), (-h, d)).
  struct Interval {
    double length;
    double d;
    double h;
    Pair factors;  ///< of each level's weight, at its end
  };

  struct Hop {
    std::size_t interval;
    double time;  ///< from that interval's start
  };

  /// What control variates follow: the number of hops, and the integral of the levels' energy.
  struct Totals {
    double hops = 0;
    double action = 0;
  };

  std::vector<Interval> intervals;

  /// Sums over the paths from level 0 to the last level, and returns their mean totals.
  Totals sum_over_paths(int last_level);

  /// One of those, by its weight. Returns its totals.
  Totals draw(SerialRandom& random, std::vector<Hop>& hops);

 private:
  struct Summed {
    double rate;   ///< twice the root of d^2 + h^2
    double decay;  ///< exp(-rate * length)
    Pair stays;    ///< the propagator's diagonal, over its largest eigenvalue
    double crosses;
    Pair rest;  ///< the weight of all that follows, by the level at the end
  };

  /// Adds the hops within an interval whose ends are known, and that has at least one refreshment.
  void fill(std::size_t number, int from, int to, SerialRandom& random, std::vector<Hop>& hops) const;

  std::vector<Summed> summed_;
};

}  // namespace dualym::hamiltonian
