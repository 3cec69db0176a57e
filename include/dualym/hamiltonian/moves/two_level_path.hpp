// The exact law of a path that hops between two levels, under a Hamiltonian that is constant in each of some intervals.
// This is the heat bath of Krzakala, Rosso, Semerjian and Zamponi for a spin in a transverse field.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <vector>

#include "dualym/engine/chain/random.hpp"
#include "dualym/engine/support/scaled_real.hpp"

namespace dualym::hamiltonian {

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
  struct Path {
    int first_level = 0;
    std::vector<Hop> hops;
  };
  /// What control variates follow: the number of hops, and the integral of the levels' energy.
  struct Totals {
    double hops = 0;
    double action = 0;
  };

  std::vector<Interval> intervals;

  /// Sums over the paths whose hops are even or odd in number, and returns their mean totals. `starts` is a further
  /// weight for each first level, and is {1, 0} for a path that is pinned. Empty if the sum underflows.
  std::optional<Totals> sum_over_paths(const Pair& starts, int parity);
  /// Of the last sum.
  [[nodiscard]] double chance_of_starting_on_1() const { return chance_of_starting_on_1_; }
  /// One of those paths, by its weight. Returns its totals.
  Totals draw(SerialRandom& random, Path& path) const;

 private:
  /// A symmetric one.
  struct Matrix {
    Pair stays;
    double crosses;

    [[nodiscard]] Pair times(const Pair& v) const {
      return {stays[0] * v[0] + crosses * v[1], crosses * v[0] + stays[1] * v[1]};
    }
  };
  /// exp(-length H) and its derivatives, over its largest eigenvalue.
  struct Propagator {
    explicit Propagator(const Interval& interval);

    double rate;   ///< the distance between the eigenvalues of H
    double decay;  ///< exp(-rate * length)
    Matrix weights;
    Matrix by_ln_h;
    Matrix by_ln_d;
  };
  struct Sum {
    ScaledReal weight{0};
    Totals mean;
  };

  Sum sum_between(int first_level, int last_level);
  /// Adds the hops within an interval whose ends are known, and that has at least one refreshment.
  void fill(std::size_t number, int from, int to, SerialRandom& random, std::vector<Hop>& hops) const;

  std::vector<Propagator> propagators_;
  /// By the first level, the interval, and the level at its end: the weight of all that follows.
  std::array<std::vector<Pair>, 2> rests_;
  double chance_of_starting_on_1_ = 0;
};

}  // namespace dualym::hamiltonian
