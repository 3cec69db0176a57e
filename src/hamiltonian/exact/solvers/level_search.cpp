#include "dualym/hamiltonian/exact/solvers/level_search.hpp"

#include <cstdint>

#include "dualym/hamiltonian/exact/solvers/lanczos.hpp"
#include "dualym/hamiltonian/exact/solvers/spectrum.hpp"

namespace dualym::hamiltonian {
namespace {

// A search takes some hundred products, and each of them must be kept clear of all the earlier vectors.
bool takes_the_whole_spectrum(const Operator& hamiltonian, Eigen::Index known, double room) {
  constexpr Eigen::Index kDimensionsForAVector = 30;
  if (hamiltonian.dimension() <= kMostDenseStates) return true;
  const auto size = static_cast<double>(hamiltonian.size());
  return hamiltonian.dimension() <= kMostDenseStates + kDimensionsForAVector * known &&
         kMatricesOfASpectrum * size * size * sizeof(double) <= room;
}

}  // namespace

void LevelSearch::go_on(const Operator& hamiltonian, double room) {
  if (takes_the_whole_spectrum(hamiltonian, space_.cols(), room)) {
    const Eigen::VectorXd all = whole_spectrum(hamiltonian).levels;
    levels_.clear();
    for (Eigen::Index k = 0; k < all.size(); k += hamiltonian.parts()) levels_.push_back(all[k]);
    has_found_all_ = true;
    return;
  }
  const Eigen::VectorXd vector = lowest_eigenvector(
      hamiltonian, space_, hamiltonian.random_start(static_cast<std::uint32_t>(levels_.size())), room);
  levels_.push_back(dot(hamiltonian.threads(), vector, hamiltonian.deviation(vector, 0)));
  hamiltonian.append(vector, space_);
}

}  // namespace dualym::hamiltonian
