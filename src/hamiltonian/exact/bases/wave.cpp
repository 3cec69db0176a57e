#include "dualym/hamiltonian/exact/bases/wave.hpp"

namespace dualym::hamiltonian {

Wave::Wave(const Basis& basis, const Momentum& momentum)
    : parts(is_real(basis.translations.periods, momentum) ? 1 : 2) {
  const Shape& periods = basis.translations.periods;
  Shifts without_a_phase = 0;
  for (int shift = 0; shift < periods.cells(); ++shift) {
    phases.push_back(std::conj(wave_at(periods, momentum, periods.place(shift))));
    if (phases.back() == 1.0) without_a_phase |= Shifts{1} << shift;
  }
  for (const auto& [state, stabilizer] : basis.symmetric_states()) {
    if ((stabilizer & ~without_a_phase) != 0) absent.push_back(state);
  }
}

void Wave::clear_absent(Eigen::VectorXd& vector) const {
  for (const Basis::Index state : absent) vector.segment(Eigen::Index{state} * parts, parts).setZero();
}

}  // namespace dualym::hamiltonian
