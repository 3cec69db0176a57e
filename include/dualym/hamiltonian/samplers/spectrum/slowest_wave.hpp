// Formulas that choose what decays most slowly: a mixture of one star's operators, and then one of the stars.
#pragma once

#include <string>
#include <vector>

#include "dualym/engine/statistics/formulas.hpp"

namespace dualym::hamiltonian {

/// From two matrices as Waves stores them, at the time 0 and later. The sum of these weights times any such matrix is
/// its mean in the mixture, which is about 1 for the first. The lines that it defines start with the prefix.
Formula define_slowest_mixture(const std::string& prefix, const Formula& first, const Formula& later, int operators,
                               FormulaSheet& sheet);

/// For each merit, a share that is 1 for the highest and 0 for the others, unless they lie within about 10^-4.
std::vector<Formula> define_shares_of_the_best(const std::vector<Formula>& merits, FormulaSheet& sheet);

}  // namespace dualym::hamiltonian
