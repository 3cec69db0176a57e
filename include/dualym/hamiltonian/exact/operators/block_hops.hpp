// Where each plaquette leads from a block of a Basis.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "dualym/hamiltonian/exact/bases/basis.hpp"

namespace dualym::hamiltonian {

/// One way to step a plaquette's links. It is packed, since a large sector has tens of millions.
struct Hop {
  [[nodiscard]] Basis::Address target() const { return {first, is_folded}; }

  std::uint32_t plaquette;
  Basis::Index first;
  std::uint16_t steps;
  Shift shift;  ///< takes the block that it leads to into the kept one
  bool is_folded;
};

/// Works out every corner matrix that a hop may need. The table is then only read, so threads may share it.
void learn_corner_matrices(const Basis& basis);

/// Appends them, in the order of the plaquettes.
void list_hops(const Basis& basis, std::size_t block, std::vector<Hop>& hops);

}  // namespace dualym::hamiltonian
