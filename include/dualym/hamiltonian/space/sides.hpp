// The two sides into which the loops of half-integer spin part the plaquettes of a surface.
//
// They exist if no flux winds and no charge has half-integer spin. Beyond an edge of the surface is the outside.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "dualym/hamiltonian/space/lattice.hpp"
#include "dualym/hamiltonian/space/sector.hpp"

namespace dualym::hamiltonian {

class Sides {
 public:
  static bool exist(const Lattice& lattice, const Sector& sector);

  explicit Sides(const Lattice& lattice);

  /// With no outside, the first plaquette stands for it.
  [[nodiscard]] bool has_an_outside() const { return has_an_outside_; }

  /// For each plaquette, 1 if it is inside and otherwise 0, from twice the spin of each link. It lasts until the next
  /// call.
  std::span<const std::uint8_t> inside(const std::vector<int>& spins);

 private:
  /// A way into a plaquette across a link, from one that was reached earlier.
  struct Crossing {
    int from;
    int link;
    int to;
  };

  bool has_an_outside_ = false;
  std::vector<Crossing> crossings_;
  std::vector<std::uint8_t> is_inside_;  ///< the outside comes last
};

}  // namespace dualym::hamiltonian
