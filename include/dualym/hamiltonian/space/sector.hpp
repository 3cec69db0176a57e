// What the Hamiltonian conserves: the static charges, and the parity of the flux through each periodic boundary.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "dualym/hamiltonian/space/lattice.hpp"

namespace dualym::hamiltonian {

using ChargePair = std::array<Place, 2>;

struct Sector {
  std::optional<ChargePair> charges;
  std::array<bool, 3> winding{};  ///< whether the sum of 2j across that boundary is odd

  [[nodiscard]] bool has_charge_at(const Place& x) const {
    return charges && ((*charges)[0] == x || (*charges)[1] == x);
  }
};

/// One of its states: twice the spin of each link, with strings of spin 1/2 that follow the axes.
std::vector<int> string_state(const Lattice& lattice, const Sector& sector);

/// Two charges this far apart along x, centred in each open direction. At a distance of 0 they coincide.
ChargePair centred_pair(const Shape& shape, int distance);

/// The sector with those charges, or with none at a distance of 0.
Sector with_pair(Sector sector, const Shape& shape, int distance);

/// The link that the string of that pair has, and that of the next shorter one lacks.
int link_gained(const Lattice& lattice, int distance);

}  // namespace dualym::hamiltonian
