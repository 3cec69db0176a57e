#include "dualym/hamiltonian/exact/operators/shifted_hamiltonian.hpp"

#include <algorithm>

namespace dualym::hamiltonian {

ShiftedHamiltonian::ShiftedHamiltonian(const Operators& operators, const Momentum& momentum, double x)
    : operators_(operators),
      wave_(operators.basis, momentum),
      x_(x),
      bound_(std::ranges::max(operators.electric()) - floor()) {}

Eigen::VectorXd ShiftedHamiltonian::diagonal_term() const {
  Eigen::VectorXd diagonal(size());
  for (std::size_t block = 0; block < operators_.basis.blocks(); ++block)
    diagonal(wave_.entries_of(operators_.basis, block)).setConstant(operators_.electric()[block]);
  return diagonal;
}

}  // namespace dualym::hamiltonian
