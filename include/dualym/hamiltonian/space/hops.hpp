// The ways in which tr U can step the links of one plaquette.
#pragma once

#include <span>

#include "dualym/hamiltonian/space/lattice.hpp"
#include "dualym/hamiltonian/space/site_table.hpp"

namespace dualym::hamiltonian {

/// The state of the site at each of a plaquette's corners.
using CornerStates = PerSide<SiteState>;

inline CornerStates states_at_corners(const Plaquette& plaquette, std::span<const SiteState> sites) {
  CornerStates states{};
  for (int corner = 0; corner < plaquette.length(); ++corner) states[corner] = sites[plaquette.corners[corner].site];
  return states;
}

/// Finds the steps that stay within the cut-off, and leave no corner matrix 0. It settles one link after another, and
/// turns back at the first corner that fails, since a long plaquette has far more steps than hops.
class Hops {
 public:
  Hops(const Plaquette& plaquette, const CornerStates& states, int top, SiteTable& table)
      : plaquette_(plaquette), states_(states), top_(top), table_(table) {}

  /// Calls take(steps) for each, in rising order. The links of `must_rise` do not fall in any.
  template <class Take>
  void for_each(Take take, Steps must_rise = 0) {
    settle(plaquette_.length() - 1, 0, must_rise, take);
  }

 private:
  [[nodiscard]] bool passes(int corner, Steps steps) const {
    return table_.transition(states_[corner], plaquette_.turn_at(corner, steps)).size > 0;
  }

  template <class Take>
  void settle(int side, Steps later, Steps must_rise, Take& take) {
    const int two_j = table_.legs(states_[side])[plaquette_.corners[side].out];
    for (const Steps steps : {later, later | 1U << side}) {
      const bool is_allowed = steps == later ? two_j > 0 && step_of(must_rise, side) < 0 : two_j < top_;
      if (!is_allowed || (side + 1 < plaquette_.length() && !passes(side + 1, steps))) continue;
      if (side > 0) {
        settle(side - 1, steps, must_rise, take);
      } else if (passes(0, steps)) {
        take(steps);
      }
    }
  }

  const Plaquette& plaquette_;
  const CornerStates& states_;
  int top_;
  SiteTable& table_;
};

}  // namespace dualym::hamiltonian
