// A mixed state that every translation keeps, by its parts at each momentum.
#pragma once

#include <Eigen/Core>
#include <vector>

#include "dualym/hamiltonian/exact/bases/wave.hpp"

namespace dualym::hamiltonian {

struct MixturePart {
  Wave wave;
  /// The density matrix is R^T R. Each row of R is one of its states, times the root of that state's probability.
  Eigen::MatrixXd root;
};

using Mixture = std::vector<MixturePart>;

}  // namespace dualym::hamiltonian
