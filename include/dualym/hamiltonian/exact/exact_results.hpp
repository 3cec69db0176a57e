// The results of exact, by name, as formulas that are constants.
#pragma once

#include <map>
#include <string>

#include "dualym/engine/chain/design.hpp"
#include "dualym/hamiltonian/exact/solver.hpp"

namespace dualym::hamiltonian {

/// All that has been found at one point.
struct Solution {
  std::map<int, ExactValues> by_distance;
  LowLevels levels;
  Evolution evolution;
  double states = 0;
};

Design exact_design(const Model& model);
std::string exact_formulas(const Model& model, const Solution& solution);

}  // namespace dualym::hamiltonian
