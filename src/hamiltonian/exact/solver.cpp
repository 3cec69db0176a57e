#include "dualym/hamiltonian/exact/solver.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "dualym/hamiltonian/exact/solvers/lanczos.hpp"
#include "dualym/hamiltonian/exact/states/excitations.hpp"
#include "dualym/hamiltonian/exact/states/ground_space.hpp"
#include "dualym/hamiltonian/space/observables.hpp"

namespace dualym::hamiltonian {
namespace {

/// Solver::memory_bytes() allows for so many levels near the lowest.
constexpr double kLevelsAllowedFor = 2;

/// A level's vector is there twice while the levels are parted, and while they are measured.
double bytes_of_a_level(const SectorSize& size) { return 2 * sizeof(double) * size.states; }

/// Gives each entry the mean of its orbit. Throws std::runtime_error if that changes one by more than rounding can.
void symmetrize(const Partition& orbits, std::vector<double>& map) {
  constexpr double kMostAsymmetry = 1e-5;
  for (const std::vector<int>& orbit : orbits) {
    double mean = 0;
    for (const int member : orbit) mean += map[member] / static_cast<double>(orbit.size());
    for (const int member : orbit) {
      if (!(std::abs(map[member] - mean) <= kMostAsymmetry))
        throw std::runtime_error("the solution lacks a symmetry of the lattice");
      map[member] = mean;
    }
  }
}

/// exp(-time E). Eigen's own exp stops short of 0.
Eigen::VectorXd decayed(const Eigen::VectorXd& energies, double time) {
  return energies.unaryExpr([time](double energy) { return std::exp(-time * energy); });
}

std::vector<double> ground_correlator(const std::vector<Line>& lines, double step) {
  std::vector<double> correlator(kCorrelatorTimes);
  for (const auto& [level, weight] : lines) {
    for (int k = 0; k < kCorrelatorTimes; ++k) correlator[k] += weight * std::exp(-level * k * step);
  }
  return correlator;
}

/// K's mean is taken off first, so that every term is positive and none cancels.
std::vector<double> thermal_correlator(const Eigen::VectorXd& electric, const Eigen::MatrixXd& vectors,
                                       const Eigen::VectorXd& energies, double step, double period) {
  const Eigen::VectorXd weights = decayed(energies, period);
  const double mean = electric.dot(vectors.cwiseAbs2() * weights) / weights.sum();
  Eigen::MatrixXd squares = vectors.transpose() * ((electric.array() - mean).matrix().asDiagonal() * vectors);
  squares = squares.cwiseAbs2();
  std::vector<double> correlator;
  for (int k = 0; k < kCorrelatorTimes; ++k) {
    const double time = std::fmod(k * step, period);
    correlator.push_back(decayed(energies, time).dot(squares * decayed(energies, period - time)) / weights.sum());
  }
  return correlator;
}

}  // namespace

double Solver::memory_bytes(const Lattice& lattice, const SectorSize& size, bool for_temperatures) {
  constexpr double kWorkingVectors = 6;
  constexpr double kDenseCopies = 4;
  const double lanczos = size.states * (kKeptVectors * sizeof(float) + kWorkingVectors * sizeof(double)) +
                         kLevelsAllowedFor * bytes_of_a_level(size);
  const bool dense = for_temperatures || size.states <= kMostDenseStates;
  return size.table_bytes + Basis::memory_bytes(lattice, size) + Operators::memory_bytes(size) +
         std::max(lanczos, dense ? kDenseCopies * sizeof(double) * size.states * size.states : 0);
}

Solver::Solver(const Model& model, const Sector& sector, int top, const SectorSize& size, double memory,
               Heartbeat& heartbeat)
    : table_(model.level),
      basis_(model.lattice(), sector, top, size, table_),
      operators_(basis_, size),
      orbits_(model.orbits_of(sector)),
      correlator_step_(correlator_step(model)),
      most_levels_(kLevelsAllowedFor +
                   std::floor((memory - memory_bytes(model.lattice(), size, false)) / bytes_of_a_level(size))),
      heartbeat_(heartbeat) {}

ExactValues Solver::solve(const Setting& setting, const Extras& extras) {
  if (diagonalized_at_ != setting.x()) {  // its memory is needed
    diagonalized_at_.reset();
    spectrum_ = {};
  }
  return setting.is_ground_state() ? solve_ground_state(setting, extras) : solve_thermal_state(setting, extras);
}

double Solver::energy_of(const Setting& setting, const ShiftedHamiltonian& hamiltonian, double level) const {
  return setting.unit() * (hamiltonian.shift() + level) + setting.constant(basis_.lattice.plaquette_count());
}

void Solver::add_local_values(const DensityRoot& root, const Extras& extras, ExactValues& values) {
  heartbeat_.begin_stage("measuring");
  values.plaquette = magnetic_mean(operators_, root) / (2 * basis_.lattice.plaquette_count());
  values.spins = spin_values(basis_, root);
  symmetrize(orbits_.of_links, values.spins.electric_map);
  if (!extras.plaquette_map) return;
  values.plaquette_map = plaquette_values(basis_, root);
  symmetrize(orbits_.of_plaquettes, values.plaquette_map);
}

ExactValues Solver::solve_ground_state(const Setting& setting, const Extras& extras) {
  heartbeat_.begin_stage("finding the lowest levels");
  const ShiftedHamiltonian hamiltonian(operators_, setting.magnetic_sign() * setting.x(), heartbeat_);
  const GroundSpace ground = hamiltonian.size() <= kMostDenseStates
                                 ? ground_space_by_dense_solver(hamiltonian)
                                 : ground_space_by_lanczos(hamiltonian, most_levels_);
  ExactValues values{.ground_levels = ground.size, .resolution = setting.unit() * ground.resolution};
  values.energy = values.free_energy = energy_of(setting, hamiltonian, ground.level());
  add_local_values(ground.vectors().transpose() / std::sqrt(ground.size), extras, values);
  if (!extras.gap) return values;

  heartbeat_.begin_stage("finding the gap");
  const Excitations excitations = excitations_by_k(hamiltonian, ground);
  values.gap = setting.unit() * excitations.gap;
  values.faint_level = setting.unit() * excitations.faint_level;
  values.correlator = ground_correlator(excitations.lines, setting.unit() * correlator_step_);
  return values;
}

const Spectrum& Solver::whole_spectrum(const ShiftedHamiltonian& hamiltonian, double x) {
  if (diagonalized_at_ != x) {
    heartbeat_.begin_stage("finding the whole spectrum");
    spectrum_ = dense_spectrum(hamiltonian.lower_half());
    diagonalized_at_ = x;
  }
  return spectrum_;
}

ExactValues Solver::solve_thermal_state(const Setting& setting, const Extras& extras) {
  const ShiftedHamiltonian hamiltonian(operators_, setting.magnetic_sign() * setting.x(), heartbeat_);
  const auto& [levels, vectors] = whole_spectrum(hamiltonian, setting.x());
  const double lowest = energy_of(setting, hamiltonian, levels[0]);
  const double period = 1 / setting.temperature;
  const Eigen::VectorXd energies = setting.unit() * (levels.array() - levels[0]);
  Eigen::VectorXd weights = decayed(energies, period);
  ExactValues values{.free_energy = lowest - setting.temperature * std::log(weights.sum())};
  weights /= weights.sum();
  const double mean = weights.dot(energies);
  values.energy = lowest + mean;
  values.heat_capacity = weights.dot((energies.array() - mean).square().matrix()) * period * period;
  add_local_values(weights.cwiseSqrt().asDiagonal() * vectors.transpose(), extras, values);
  if (extras.gap)
    values.correlator = thermal_correlator(hamiltonian.diagonal(), vectors, energies, correlator_step_, period);
  return values;
}

}  // namespace dualym::hamiltonian
