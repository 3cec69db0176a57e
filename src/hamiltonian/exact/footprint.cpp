#include "dualym/hamiltonian/exact/footprint.hpp"

#include <algorithm>
#include <cmath>

#include "dualym/hamiltonian/exact/solvers/lanczos.hpp"
#include "dualym/hamiltonian/exact/solvers/propagator.hpp"
#include "dualym/hamiltonian/exact/solvers/spectrum.hpp"
#include "dualym/hamiltonian/exact/states/entanglement.hpp"
#include "dualym/hamiltonian/exact/states/low_levels.hpp"
#include "dualym/hamiltonian/space/pairs.hpp"

namespace dualym::hamiltonian {
namespace {

/// It allows for two levels near the lowest, and each is there twice while they are parted and measured.
constexpr double kVectorsOfAGroundSpace = kWorkingVectors + 2 * 2;

double most_parts(const Shape& periods) { return std::ranges::max(periods.extents) > 2 ? 2 : 1; }

/// Every momentum's eigenvectors are kept, and measured in a copy. Each thread's solver takes two more of its own.
double vectors_of_whole_spectra(const Shape& periods, double states, int threads) {
  const double parts = most_parts(periods);
  const double spectra = periods.cells() / parts;
  return 2 * (spectra + std::min<double>(threads, std::ceil(spectra))) * parts * parts * states;
}

double vectors_of_a_small_spectrum(const Shape& periods, double states) {
  return states <= kMostDenseStates ? kMatricesOfASpectrum * std::pow(most_parts(periods), 2) * states : 0;
}

}  // namespace

double bytes_of_the_operators(const Lattice& lattice, const SectorSize& size, Storage storage) {
  return size.table_bytes + Basis::memory_bytes(lattice, size) + Operators::memory_bytes(storage, size);
}

double least_bytes_of_vectors(const Model& model, const PlannedSector& plan, bool for_temperatures, int threads) {
  const Shape periods = periods_of(model.lattice(), plan.sector);
  const double states = plan.size.kept_states;
  const double of_the_state =
      std::max(kVectorsOfAGroundSpace, for_temperatures ? vectors_of_whole_spectra(periods, states, threads)
                                                        : vectors_of_a_small_spectrum(periods, states));
  if (plan.distance != kOwnSector) return of_the_state * states * sizeof(double);

  double of_the_rest = model.times.empty() ? 0 : kVectorsOfAQuench + kVectorsOfAGroundSpace;
  if (model.levels > 0 || model.dispersion) {
    const double held = vectors_for_levels(periods, stars_of(model.lattice(), plan.sector), std::max(model.levels, 2));
    of_the_rest = std::max(of_the_rest, held + most_parts(periods) * kWorkingVectors);
  }
  const double vectors = for_temperatures ? of_the_state + of_the_rest : std::max(of_the_state, of_the_rest);
  return vectors * states * sizeof(double) + (model.region.empty() ? 0 : Bipartition::memory_bytes(plan.size));
}

double welcome_bytes(const SectorSize& size) { return kKeptVectors * size.kept_states * sizeof(float); }

}  // namespace dualym::hamiltonian
