#include "dualym/hamiltonian/exact/solver.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <iterator>
#include <stdexcept>
#include <utility>

#include "dualym/hamiltonian/exact/lanczos.hpp"
#include "dualym/hamiltonian/space/observables.hpp"

namespace dualym::hamiltonian {

double ExactLimits::most_states(const Lattice& lattice, int top) const {
  constexpr double kMostForTheSpectrum = 8000;  // which takes about ten minutes
  constexpr double kMostForLanczos = 3e7;
  constexpr double kDenseCopies = 4;
  if (full_spectrum)
    return std::min(kMostForTheSpectrum, std::floor(std::sqrt(memory / (kDenseCopies * sizeof(double)))));
  // A state has about this many elements of W for each plaquette. They take 12 bytes, and twice that as their array
  // grows.
  const double elements = top == 1 ? lattice.shape.dimensions - 1.3 : 4;
  const double bytes = 24 * elements * static_cast<double>(lattice.plaquettes.size()) + kKeptVectors * sizeof(float) +
                       8 * sizeof(double);
  return std::min(kMostForLanczos, std::floor(memory / bytes));
}

Solver::Solver(const Lattice& lattice, const Sector& sector, int top, const ExactLimits& limits, SiteTable& table)
    : basis_(lattice, sector, top, limits.most_states(lattice, top), table) {}

const Operators& Solver::operators() { return operators_ ? *operators_ : operators_.emplace(basis_); }

ExactValues Solver::solve(const Setting& setting, const Extras& extras) {
  return setting.is_ground_state() ? solve_ground_state(setting, extras) : solve_thermal_state(setting, extras);
}

void Solver::add_diagonal_values(const Setting& setting, const Eigen::VectorXd& probabilities, ExactValues& values) {
  const int links = static_cast<int>(basis_.lattice.links.size());
  values.electric_map.assign(links, 0);
  values.spin_distribution.assign(basis_.top + 1, 0);
  for (std::size_t block = 0; block < basis_.blocks(); ++block) {
    const double share =
        probabilities.segment(basis_.start(block), basis_.start(block + 1) - basis_.start(block)).sum();
    for (int link = 0; link < links; ++link) {
      values.electric_map[link] += share * casimir(basis_.spin(block, link));
      values.spin_distribution[basis_.spin(block, link)] += share / links;
    }
  }
  const int plaquettes = basis_.lattice.shape.plaquettes();
  const double reduced_energy = (values.energy - setting.constant(plaquettes)) / setting.unit();
  values.plaquette = (probabilities.dot(operators().electric) - reduced_energy) / (2 * setting.x() * plaquettes);
}

std::vector<double> Solver::plaquette_map(const Density& density) const {
  std::vector<double> map(basis_.lattice.plaquettes.size());
  std::vector<Element> elements;
  for (std::size_t block = 0; block < basis_.blocks(); ++block) {
    for (int plaquette = 0; plaquette < std::ssize(map); ++plaquette) {
      elements.clear();
      add_elements(basis_, block, plaquette, elements);
      for (const auto& [row, column, value] : elements) map[plaquette] += value * density(row, column);  // half of tr U
    }
  }
  return map;
}

ExactValues Solver::solve_ground_state(const Setting& setting, const Extras& extras) {
  const GroundState ground = ground_state(operators(), setting.x());
  ExactValues values;
  values.energy = values.free_energy =
      setting.unit() * ground.energy + setting.constant(basis_.lattice.shape.plaquettes());
  add_diagonal_values(setting, ground.vector.cwiseAbs2(), values);
  if (extras.plaquette_map)
    values.plaquette_map =
        plaquette_map([&](auto row, auto column) { return ground.vector[row] * ground.vector[column]; });
  if (!extras.gap) return values;

  const std::vector<Excitation> excitations = excitations_by_k(operators(), setting.x(), ground);
  if (!excitations.empty()) values.gap = setting.unit() * excitations.front().energy;
  values.correlator.resize(kCorrelatorTimes);
  for (const auto& [energy, weight] : excitations) {
    for (int k = 0; k < kCorrelatorTimes; ++k)
      values.correlator[k] += weight * std::exp(-setting.unit() * energy * k * kCorrelatorStep);
  }
  return values;
}

void Solver::diagonalize(double x) {
  if (std::exchange(diagonalized_at_, x) == x) return;
  Eigen::MatrixXd matrix = -x * operators().magnetic;
  matrix.diagonal() = operators().electric;
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(matrix);  // it reads the lower half
  if (solver.info() != Eigen::Success) throw std::runtime_error("the diagonalization has not converged");
  levels_ = solver.eigenvalues();
  vectors_ = solver.eigenvectors();
}

std::vector<double> Solver::thermal_correlator(const Setting& setting, const Eigen::VectorXd& energies) {
  const double period = 1 / setting.temperature;
  const auto decayed = [&](double time) -> Eigen::VectorXd { return (-time * energies).array().exp(); };
  const Eigen::MatrixXd electric = vectors_.transpose() * operators().electric.asDiagonal() * vectors_;
  const double sum = decayed(period).sum();
  const double mean = decayed(period).dot(electric.diagonal()) / sum;
  std::vector<double> correlator;
  for (int k = 0; k < kCorrelatorTimes; ++k) {
    const double time = std::fmod(k * kCorrelatorStep, period);
    correlator.push_back(decayed(time).dot(electric.cwiseAbs2() * decayed(period - time)) / sum - mean * mean);
  }
  return correlator;
}

ExactValues Solver::solve_thermal_state(const Setting& setting, const Extras& extras) {
  diagonalize(setting.x());
  const double lowest = setting.unit() * levels_[0] + setting.constant(basis_.lattice.shape.plaquettes());
  const Eigen::VectorXd energies = setting.unit() * (levels_.array() - levels_[0]);
  Eigen::VectorXd weights = (-energies / setting.temperature).array().exp();
  ExactValues values{.free_energy = lowest - setting.temperature * std::log(weights.sum())};
  weights /= weights.sum();
  const double mean = weights.dot(energies);
  values.energy = lowest + mean;
  values.heat_capacity = weights.dot((energies.array() - mean).square().matrix()) / std::pow(setting.temperature, 2);
  add_diagonal_values(setting, vectors_.cwiseAbs2() * weights, values);
  if (extras.plaquette_map) {
    const Eigen::MatrixXd roots = weights.cwiseSqrt().asDiagonal() * vectors_.transpose();
    values.plaquette_map = plaquette_map([&](auto row, auto column) { return roots.col(row).dot(roots.col(column)); });
  }
  if (extras.gap) values.correlator = thermal_correlator(setting, energies);
  return values;
}

}  // namespace dualym::hamiltonian
