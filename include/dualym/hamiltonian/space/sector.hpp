// What the Hamiltonian conserves: the static charges, and the parity of the flux through each periodic boundary.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "dualym/hamiltonian/space/lattice.hpp"

namespace dualym::hamiltonian {

using ChargePair = std::array<Place, 2>;

struct Sector {
  std::optional<ChargePair> charges;
  std::array<bool, 3> winding{};  ///< whether the sum of 2j across that boundary is odd

  [[nodiscard]] bool winds() const { return winding[0] || winding[1] || winding[2]; }
  [[nodiscard]] unsigned winding_bits() const {
    return (winding[0] ? 1 : 0) + (winding[1] ? 2 : 0) + (winding[2] ? 4 : 0);
  }
  [[nodiscard]] bool has_a_string() const { return charges || winds(); }
  /// The links along one direction that its shortest strings have, and along all.
  [[nodiscard]] int length_along(const Shape& shape, int mu) const;
  [[nodiscard]] int length(const Shape& shape) const;
  /// The number of directions that they have links along.
  [[nodiscard]] int directions() const;
  /// Whether its shortest strings must turn. Many of them then have one length, and a single event joins them.
  [[nodiscard]] bool has_corners() const { return directions() > 1; }
  /// Whether it has just one straight string, which nothing holds in place.
  [[nodiscard]] bool has_a_free_string() const { return !charges && directions() == 1; }

  /// As in x,y.
  [[nodiscard]] std::string windings_in_words() const;
  [[nodiscard]] bool has_charge_at(const Place& x) const {
    return charges && ((*charges)[0] == x || (*charges)[1] == x);
  }
};

/// One of its states of least K: twice the spin of each link, with strings of spin 1/2 that follow the axes. States of
/// different numbers lie far apart, since their strings take other ways.
std::vector<int> starting_state(const Lattice& lattice, const Sector& sector, int number);

/// Turns such a state into a hot one of the same sector.
void lay_small_loops(const Lattice& lattice, std::vector<int>& spins);

/// Two charges this far apart along x, centred in each open direction. At a distance of 0 they coincide.
ChargePair centred_pair(const Shape& shape, int distance);

/// The sector with those charges, or with none at a distance of 0.
Sector with_pair(Sector sector, const Shape& shape, int distance);

/// The link that the string of that pair has, and that of the next shorter one lacks.
int link_gained(const Lattice& lattice, int distance);

}  // namespace dualym::hamiltonian
