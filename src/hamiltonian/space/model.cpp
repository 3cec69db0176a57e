#include "dualym/hamiltonian/space/model.hpp"

#include <list>
#include <utility>

namespace dualym::hamiltonian {

// A run asks at every look, and a command meets few lattices. So each is built once, and kept.
const Lattice& Model::lattice() const {
  static std::list<std::pair<Shape, Lattice>> built;
  for (const auto& [its_shape, lattice] : built) {
    if (its_shape == shape) return lattice;
  }
  return built.emplace_back(shape, Tiling(square_cell(), shape)).second;
}

}  // namespace dualym::hamiltonian
