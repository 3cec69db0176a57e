#include "dualym/hamiltonian/exact/solver.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "dualym/hamiltonian/exact/footprint.hpp"
#include "dualym/hamiltonian/exact/states/excitations.hpp"
#include "dualym/hamiltonian/exact/states/ground_space.hpp"
#include "dualym/hamiltonian/space/observables.hpp"
#include "dualym/hamiltonian/space/pairs.hpp"

namespace dualym::hamiltonian {
namespace {

double signed_x(const Setting& setting) { return setting.magnetic_sign() * setting.x(); }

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

std::vector<double> ground_correlator(const std::vector<Line>& lines, double step) {
  std::vector<double> correlator(kCorrelatorTimes);
  for (const auto& [level, weight] : lines) {
    for (int k = 0; k < kCorrelatorTimes; ++k) correlator[k] += weight * std::exp(-level * k * step);
  }
  return correlator;
}

}  // namespace

Solver::Solver(const Model& model, const PlannedSector& plan, const Resources& resources, Heartbeat& heartbeat)
    : model_(model),
      is_own_sector_(plan.distance == kOwnSector),
      heartbeat_(heartbeat),
      table_(model.level),
      basis_(model.lattice(), plan.sector, periods_of(model.lattice(), plan.sector), plan.top, plan.size, table_),
      operators_(basis_, plan.storage, resources.threads, heartbeat),
      stars_(stars_of(model.lattice(), plan.sector)),
      orbits_(model.orbits_of(plan.sector)),
      room_(resources.memory - bytes_of_the_operators(model.lattice(), plan.size, plan.storage)) {
  if (!is_own_sector_ || model.region.empty()) return;
  room_ -= Bipartition::memory_bytes(plan.size);
  region_.emplace(basis_, sites_of(model.region, model.lattice()), resources.threads, room_);
}

ExactValues Solver::solve(const Setting& setting) {
  if (thermal_ && thermal_->x() != signed_x(setting)) thermal_.reset();  // its memory is needed
  return setting.is_ground_state() ? solve_ground_state(setting) : solve_thermal_state(setting);
}

double Solver::energy_of(const Setting& setting, double level) const {
  return setting.unit() * (operators_.least_electric() + level) + setting.constant(basis_.lattice.plaquette_count());
}

void Solver::measure(const Mixture& mixture, ExactValues& values) {
  heartbeat_.begin_stage("measuring");
  values.plaquette = plaquette_mean(operators_, mixture);
  values.spins = spin_values(basis_, mixture);
  symmetrize(orbits_.of_links, values.spins.electric_map);
  if (is_own_sector_ && model_.has_maps()) {
    values.plaquette_map = plaquette_map(operators_, mixture);
    symmetrize(orbits_.of_plaquettes, values.plaquette_map);
  }
  if (!region_) return;
  heartbeat_.begin_stage("finding the entropies");
  values.entropies = region_->entropies(mixture);
}

GroundSpace Solver::ground_space_at(const Setting& setting) {
  heartbeat_.begin_stage("finding the lowest levels");
  return ground_space(operators_, stars_, signed_x(setting), room_);
}

ExactValues Solver::solve_ground_state(const Setting& setting) {
  const GroundSpace ground = ground_space_at(setting);
  ExactValues values{.ground_levels = ground.size, .resolution = setting.unit() * ground.resolution};
  values.energy = values.free_energy = energy_of(setting, ground.level);
  measure(ground.mixture(basis_), values);
  if (!is_own_sector_ || !model_.gap) return values;

  heartbeat_.begin_stage("finding the gap");
  const Excitations excitations = excitations_by_k(operators_, signed_x(setting), ground);
  values.gap = setting.unit() * excitations.gap;
  values.faint_level = setting.unit() * excitations.faint_level;
  values.correlator = ground_correlator(excitations.lines, setting.unit() * correlator_step(model_));
  return values;
}

ExactValues Solver::solve_thermal_state(const Setting& setting) {
  heartbeat_.begin_stage("finding the whole spectrum");
  const ThermalStates& states = thermal_ ? *thermal_ : thermal_.emplace(operators_, stars_, signed_x(setting));
  const double period = setting.unit() / setting.temperature;
  const auto [free_energy, energy, heat_capacity] = states.averages(period);
  ExactValues values{energy_of(setting, energy), energy_of(setting, free_energy), heat_capacity};
  measure(states.mixture(period), values);
  if (is_own_sector_ && model_.gap)
    values.correlator = states.correlator(period, setting.unit() * correlator_step(model_), kCorrelatorTimes);
  return values;
}

LowLevels Solver::find_levels(const Setting& setting) {
  heartbeat_.begin_stage("finding the levels");
  LowLevels found = low_levels(operators_, stars_, signed_x(setting), std::max(1, model_.levels), room_);
  for (LowLevels::Level& one : found.lowest) one.level = energy_of(setting, one.level);
  for (auto& [momentum, level] : found.dispersion) level *= setting.unit();
  return found;
}

const Start& Solver::start_of_the_quench(Setting setting) {
  if (start_) return *start_;
  if (!model_.quench_from) return start_.emplace(state_of_least_k(operators_));
  setting.g2 = *model_.quench_from;
  return start_.emplace(only_state_of(ground_space_at(setting)));
}

Evolution Solver::follow_the_quench(const Setting& setting) {
  const Start& start = start_of_the_quench(setting);
  heartbeat_.begin_stage("following the quench");
  std::vector<double> times = model_.times;
  for (double& time : times) time *= setting.unit();
  return follow_a_quench(operators_, signed_x(setting), start, times, region_ ? &*region_ : nullptr);
}

}  // namespace dualym::hamiltonian
