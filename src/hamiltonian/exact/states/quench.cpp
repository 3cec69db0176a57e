#include "dualym/hamiltonian/exact/states/quench.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "dualym/hamiltonian/exact/operators/shifted_hamiltonian.hpp"
#include "dualym/hamiltonian/exact/solvers/propagator.hpp"
#include "dualym/hamiltonian/exact/states/local_values.hpp"

namespace dualym::hamiltonian {
namespace {

// A real symmetric operator has the same mean in a state as in the mixture of its real and imaginary parts.
void measure(const Operators& operators, const Start& start, const ComplexState& state, const Bipartition* region,
             Evolution& evolution) {
  const Basis& basis = operators.basis;
  Mixture parts;
  parts.push_back({Wave(basis, start.momentum), state.transpose()});
  const std::vector<double> map = spin_values(basis, parts).electric_map;
  evolution.electric.push_back(electric_mean(basis.lattice, map));
  evolution.electric_maps.insert(evolution.electric_maps.end(), map.begin(), map.end());
  evolution.plaquette.push_back(plaquette_mean(operators, parts));
  evolution.return_probability.push_back((state.transpose() * start.vector).squaredNorm());
  if (region != nullptr) evolution.entropy.push_back(region->entropies_of_a_complex_state(parts).von_neumann);
}

}  // namespace

Start state_of_least_k(const Operators& operators) {
  const std::size_t block = std::ranges::min_element(operators.electric()) - operators.electric().begin();
  return {{}, Eigen::VectorXd::Unit(operators.basis.size(), operators.basis.start(block))};
}

Start only_state_of(const GroundSpace& ground) {
  if (ground.size > 1)
    throw std::runtime_error(
        fmt::format("at --quench-from the lowest {} levels are equal, so no one state is the start", ground.size));
  return {ground.parts.front().momentum, ground.parts.front().vectors()};
}

Evolution follow_a_quench(const Operators& operators, double x, const Start& start, const std::vector<double>& times,
                          const Bipartition* region) {
  const ShiftedHamiltonian hamiltonian(operators, start.momentum, x);
  ComplexState state = ComplexState::Zero(hamiltonian.size(), 2);
  state.col(0) = start.vector;
  Evolution evolution;
  double now = 0;
  for (const double time : times) {
    evolve(hamiltonian, time - std::exchange(now, time), state);
    measure(operators, start, state, region, evolution);
  }
  return evolution;
}

}  // namespace dualym::hamiltonian
