// The method of Lanczos, for K - x W.
#pragma once

#include <vector>

#include "dualym/hamiltonian/exact/operators.hpp"

namespace dualym::hamiltonian {

struct GroundState {
  double energy;
  Eigen::VectorXd vector;
};

/// It keeps this many vectors of floats, and starts again from its best vector if those are not enough.
inline constexpr int kKeptVectors = 48;

/// Throws std::runtime_error if it does not converge.
GroundState ground_state(const Operators& operators, double x);

/// The energies above the ground state that K reaches from it, and the square of its element to each.
struct Excitation {
  double energy;
  double weight;
};

/// The lowest has converged. Together they give K's correlator to rounding.
std::vector<Excitation> excitations_by_k(const Operators& operators, double x, const GroundState& ground);

}  // namespace dualym::hamiltonian
