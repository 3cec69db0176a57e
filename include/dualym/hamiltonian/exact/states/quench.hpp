// Follows a state in real time, and measures it on the way.
#pragma once

#include <Eigen/Core>
#include <vector>

#include "dualym/hamiltonian/exact/operators/operators.hpp"
#include "dualym/hamiltonian/exact/states/entanglement.hpp"
#include "dualym/hamiltonian/exact/states/ground_space.hpp"

namespace dualym::hamiltonian {

/// A real state, at a momentum that is real.
struct Start {
  Momentum momentum;
  Eigen::VectorXd vector;
};

/// It must be unique.
Start state_of_least_k(const Operators& operators);
/// Throws std::runtime_error if there are several.
Start only_state_of(const GroundSpace& ground);

/// Each is by time.
struct Evolution {
  std::vector<double> electric;
  std::vector<double> plaquette;
  std::vector<double> return_probability;
  std::vector<double> electric_maps;  ///< and then by link
  std::vector<double> entropy;        ///< if there is a region
};

/// The times must rise, and are those of a ShiftedHamiltonian. `region` may be null.
Evolution follow_a_quench(const Operators& operators, double x, const Start& start, const std::vector<double>& times,
                          const Bipartition* region);

}  // namespace dualym::hamiltonian
