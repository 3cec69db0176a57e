#include "dualym/hamiltonian/exact/operators/operators.hpp"

#include <algorithm>

#include "dualym/hamiltonian/exact/operators/block_hops.hpp"

namespace dualym::hamiltonian {
namespace {

std::vector<BlockRange> pieces_of(const Basis& basis) {
  constexpr Basis::Index kStatesOfAPiece = 4096;
  std::vector<BlockRange> pieces{{0, 0}};
  for (std::size_t block = 0; block < basis.blocks(); ++block) {
    if (basis.start(block) - basis.start(pieces.back().first) >= kStatesOfAPiece) pieces.push_back({block, block});
    ++pieces.back().end;
  }
  return pieces;
}

std::vector<double> electric_energies(const Basis& basis) {
  std::vector<double> energies(basis.blocks());
  for (std::size_t block = 0; block < energies.size(); ++block)
    energies[block] = electric_energy(basis.lattice, basis.spins(block));
  return energies;
}

}  // namespace

Operators::Operators(const Basis& its_basis, Storage storage, const Threads& its_threads, Heartbeat& heartbeat)
    : basis(its_basis),
      threads(its_threads),
      heartbeat_(heartbeat),
      electric_(electric_energies(basis)),
      least_electric_(std::ranges::min(electric_)),
      pieces_(pieces_of(basis)),
      rows_(pieces_.size()) {
  for (double& electric : electric_) electric -= least_electric_;
  learn_corner_matrices(basis);
  threads.for_each(pieces_.size(),
                   [&](std::size_t piece) { rows_[piece] = MagneticRows::make(storage, basis, pieces_[piece]); });
}

double Operators::memory_bytes(Storage storage, const SectorSize& size) {
  return size.kept_blocks * sizeof(double) + MagneticRows::memory_bytes(storage, size);
}

void Operators::add_product(const Wave& wave, Factors factors, const VectorView& vector, Eigen::VectorXd& sum) const {
  heartbeat_.count_step();
  threads.for_each(pieces_.size(), [&](std::size_t piece) {
    rows_[piece]->add_product(wave, factors.magnetic, vector.data(), sum.data());
    for (std::size_t block = pieces_[piece].first; block < pieces_[piece].end; ++block)
      sum(wave.entries_of(basis, block)) += factors.electric * electric_[block] * vector(wave.entries_of(basis, block));
  });
  wave.clear_absent(sum);
}

}  // namespace dualym::hamiltonian
