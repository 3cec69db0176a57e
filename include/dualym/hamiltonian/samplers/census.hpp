// What the measurements need of a foam, averaged over time.
#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "dualym/hamiltonian/foam/foam.hpp"

namespace dualym::hamiltonian {

class Census {
 public:
  explicit Census(const Lattice& lattice);

  void take(Foam& foam);

  std::vector<double> spin_shares;  ///< the links at each twice-spin
  std::vector<double> electric;     ///< j (j + 1) of each link
  std::vector<int> events;          ///< of each plaquette
  double all_events = 0;
  double all_electric = 0;       ///< K
  std::vector<int> first_spins;  ///< twice that of each link, at the origin of time

 private:
  void count_spins(Foam& foam);
  void count_events(Foam& foam);
};

/// The sum of j (j + 1), from the links at each twice-spin. It is K if no link has a factor.
double electric_energy(std::span<const double> spin_shares);

}  // namespace dualym::hamiltonian
