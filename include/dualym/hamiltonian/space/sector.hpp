// What the Hamiltonian conserves: the static charges, and the parity of the flux through each hole of the lattice.
#pragma once

#include <array>
#include <cmath>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "dualym/hamiltonian/space/lattice.hpp"

namespace dualym::hamiltonian {

struct Charge {
  int site;
  int two_j;

  auto operator<=>(const Charge&) const = default;
};

struct Sector {
  Sector() = default;
  /// On a regular lattice, with a bit for each periodic boundary across which the sum of 2j is odd.
  Sector(const Lattice& lattice, std::vector<Charge> its_charges, unsigned its_windings);
  /// On any lattice: that of a state in which these links have half-integer spins.
  Sector(const Lattice& lattice, std::vector<Charge> its_charges, std::vector<int> odd_links);

  /// Twice the spin of the charge at a site, or 0.
  [[nodiscard]] int charge_at(int site) const;
  /// The two sites whose charges have half-integer spin, if there are any.
  [[nodiscard]] std::optional<std::array<int, 2>> ends() const;
  /// Gluons can screen a spin over 1/2, or a part of it.
  [[nodiscard]] bool has_higher_charges() const;
  [[nodiscard]] bool has_a_string() const { return !charges.empty() || !string.empty(); }
  /// Whether it has just one straight string, which nothing holds in place.
  [[nodiscard]] bool has_a_free_string() const {
    return charges.empty() && !string.empty() && !has_corners && !has_bends;
  }
  /// About the number of links that carry flux at strong coupling.
  [[nodiscard]] int length() const { return static_cast<int>(string.size()) + screening_links_; }

  std::vector<Charge> charges;
  unsigned windings = 0;
  bool has_every_winding = false;  ///< it then also holds the states of all other parities
  std::vector<int> string;         ///< the links of half-integer spin in a state of least K, in rising order
  bool has_corners = false;        ///< one event leads from that state to another of about the same K
  bool has_bends = false;          ///< that takes two events, on plaquettes that share a link

 private:
  void survey(const Lattice& lattice);

  int screening_links_ = 0;
};

/// A shortest string of a sector on a regular lattice. Those of different numbers take other ways, and lie far apart.
std::vector<int> shortest_string(const Lattice& lattice, const Sector& sector, int number);

/// Those that are left when the string between two sites is taken away: it goes round only where they differ.
unsigned windings_beside(const Lattice& lattice, const std::array<int, 2>& ends, unsigned windings);

/// Whether K would stay about the same if these links swapped the spins 0 and 1/2.
template <class IsOdd>
bool is_half_covered(const Lattice& lattice, std::span<const int> links, IsOdd is_odd) {
  constexpr double kUnderOneLink = 0.9;
  double excess = 0;
  for (const int link : links) excess += is_odd(link) ? lattice.links[link].factor : -lattice.links[link].factor;
  return std::abs(excess) < kUnderOneLink;
}

/// As in x,y.
std::string windings_in_words(unsigned windings);

}  // namespace dualym::hamiltonian
