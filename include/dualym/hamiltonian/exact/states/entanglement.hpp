// The entropies of a region's sites.
//
// Both sides keep the spin of a link that is cut. So the reduced density matrix has one block for each choice of those
// spins, and in each the state is a matrix between the two sides' states.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "dualym/engine/statistics/jackknife.hpp"
#include "dualym/hamiltonian/exact/bases/basis.hpp"
#include "dualym/hamiltonian/exact/solvers/threads.hpp"
#include "dualym/hamiltonian/exact/states/mixture.hpp"

namespace dualym::hamiltonian {

/// In nats.
struct Entropies {
  double von_neumann = kUndefined;
  double renyi = kUndefined;     ///< the second
  double extended = kUndefined;  ///< von Neumann's, plus the logarithm of each cut link's dimension
};

/// One block of the whole sector, as the image of a kept one.
struct BlockImage {
  Basis::Key key;  ///< of its spins, with the cut links first, and then those inside
  std::uint32_t block;
  Shift shift;
};

class Bipartition {
 public:
  /// Its functions throw std::runtime_error if they need more bytes than `room`.
  Bipartition(const Basis& basis, std::vector<bool> is_inside, const Threads& threads, double room);

  static double memory_bytes(const SectorSize& size) { return size.blocks * sizeof(BlockImage); }

  [[nodiscard]] Entropies entropies(const Mixture& mixture) const { return entropies_of(mixture, false); }
  /// Of one state, whose real and imaginary parts are the two rows.
  [[nodiscard]] Entropies entropies_of_a_complex_state(const Mixture& parts) const { return entropies_of(parts, true); }

 private:
  void number_the_links();
  void list_images();
  [[nodiscard]] int ends_inside(int link) const;
  [[nodiscard]] double edge_entropy(const BlockImage& image) const;
  [[nodiscard]] Eigen::VectorXd weights_in(std::span<const BlockImage> cut, const Mixture& mixture,
                                           bool is_complex) const;
  [[nodiscard]] Entropies entropies_of(const Mixture& mixture, bool is_complex) const;

  const Basis& basis_;
  std::vector<bool> is_inside_;
  const Threads& threads_;
  double room_;
  std::vector<Basis::Key> units_;  ///< by link
  Basis::Key inside_unit_ = 1;     ///< that of the last link inside
  Basis::Key cut_unit_ = 1;
  std::vector<BlockImage> images_;
  std::vector<std::span<const BlockImage>> cuts_;  ///< those that share the cut links' spins
};

}  // namespace dualym::hamiltonian
