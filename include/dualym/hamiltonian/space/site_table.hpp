// The states of a site and the corner matrices between them, worked out when they are first met.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <vector>

#include "dualym/engine/support/limits.hpp"
#include "dualym/hamiltonian/space/intertwiners.hpp"
#include "dualym/hamiltonian/space/lattice.hpp"
#include "dualym/hamiltonian/space/sector.hpp"

namespace dualym::hamiltonian {

/// Numbers depend on the order in which states are met, so none may reach a result or a file.
using SiteState = std::int32_t;

class SiteTable {
 public:
  struct Transition {
    SiteState to = kUnknown;
    std::uint32_t matrix = 0;
    double size = 0;  ///< a typical element of it, which is 0 only if all are. The inverse turn has the same.
  };

  /// Whenever it would outgrow these bytes it forgets its transitions, which changes its speed and never a result.
  explicit SiteTable(int level = Algebra::kUndeformed, double most_bytes = kInfinity);
  /// About what all the transitions at a cut-off take.
  static double bytes_for_all(int legs, int top);

  [[nodiscard]] const Algebra& algebra() const { return algebra_; }

  SiteState state_of(const LegSpins& legs);

  [[nodiscard]] const LegSpins& legs(SiteState state) const { return states_[state].legs; }
  /// Of its space of intertwiners. It may be 0.
  [[nodiscard]] int dimension(SiteState state) const { return states_[state].dimension; }

  /// No leg may go below 0.
  Transition transition(SiteState from, Turn turn) {
    const Transition& known = transitions_[rows_[from] + turn.code()];
    if (known.to == kUnknown) [[unlikely]] {
      return work_out(from, turn);
    }
    return known;
  }

  /// Row by row. It lasts until the next new transition.
  [[nodiscard]] const double* matrix(const Transition& transition) const {
    return matrices_.data() + transition.matrix;
  }

  /// What it takes beyond its bound. It cannot forget its states, nor the matrix in use.
  [[nodiscard]] double excess_bytes() const;

 private:
  static constexpr SiteState kUnknown = -1;

  struct Known {
    LegSpins legs;
    int dimension;
  };

  Transition work_out(SiteState from, Turn turn);
  void make_room(std::size_t elements);

  Algebra algebra_;
  double most_bytes_;
  std::map<LegSpins, SiteState> numbers_;
  std::vector<Known> states_;
  std::vector<std::uint32_t> rows_;      ///< by state, where its transitions start
  std::vector<Transition> transitions_;  ///< the first row stays unknown, and serves the states that have none
  std::vector<double> matrices_;
};

/// The state of a site, given twice the spin of each link.
template <class Spins>
SiteState state_at(const Lattice& lattice, const Sector& sector, const Spins& spins, int site, SiteTable& table) {
  LegSpins legs{};
  for (int leg = 0; leg < kChargeLeg; ++leg) {
    if (const int link = lattice.legs[site][leg]; link != kNoLink) legs[leg] = spins[link];
  }
  legs[kChargeLeg] = sector.charge_at(site);
  return table.state_of(legs);
}

}  // namespace dualym::hamiltonian
