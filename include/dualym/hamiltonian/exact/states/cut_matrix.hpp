// A state as a matrix between a region and the rest, at one choice of the spins of the links that are cut.
#pragma once

#include <Eigen/Core>
#include <array>
#include <cstdint>
#include <vector>

#include "dualym/hamiltonian/exact/bases/basis.hpp"
#include "dualym/hamiltonian/exact/states/mixture.hpp"

namespace dualym::hamiltonian {

enum Side { kOutside, kInside };

/// One block of the whole sector, as the image of a kept one.
struct CutBlock {
  std::uint32_t block;
  Shift shift;
  std::array<Basis::Key, 2> spins;  ///< on each side, as any number that tells them apart
};

/// The eigenvalues of the region's density matrix in these blocks, but for some that are 0. The states of a mixture
/// count as part of the outside. If `is_complex`, its two rows are instead the real and imaginary parts of one state.
/// Throws std::runtime_error if it needs more bytes than `room`.
Eigen::VectorXd schmidt_weights(const Basis& basis, const std::vector<bool>& is_inside, std::vector<CutBlock> blocks,
                                const Mixture& mixture, bool is_complex, double room);

}  // namespace dualym::hamiltonian
