// One momentum, as a Basis sees it.
//
// Unless the momentum is real, a vector has a real and then an imaginary part for each state. It then stands for the
// real part of that wave, so these vectors span the momentum and its opposite together, and H stays real.
#pragma once

#include <Eigen/Core>
#include <complex>
#include <vector>

#include "dualym/hamiltonian/exact/bases/basis.hpp"
#include "dualym/hamiltonian/space/momenta.hpp"

namespace dualym::hamiltonian {

struct Wave {
  Wave(const Basis& basis, const Momentum& momentum);

  [[nodiscard]] auto entries_of(const Basis& basis, std::size_t block) const {
    return Eigen::seqN(Eigen::Index{basis.start(block)} * parts,
                       Eigen::Index{basis.start(block + 1) - basis.start(block)} * parts);
  }
  /// Sets the entries of the absent states to 0.
  void clear_absent(Eigen::VectorXd& vector) const;

  int parts;  ///< the entries for each state
  /// By shift, a wave function's value at a state over that at its image.
  std::vector<std::complex<double>> phases;
  /// The states that a translation keeps although its phase is not 1, so that every wave function is 0 there.
  std::vector<Basis::Index> absent;
};

/// Adds a factor times one state's entries to another's.
template <int kParts>
void add_times(const std::complex<double>& factor, const double* in, double* out) {
  if constexpr (kParts == 1) {
    out[0] += factor.real() * in[0];
  } else {
    Eigen::Map<Eigen::Array2d>{out} +=
        factor.real() * Eigen::Array2d::Map(in) +
        Eigen::Array2d(-factor.imag(), factor.imag()) * Eigen::Array2d::Map(in).reverse();
  }
}

}  // namespace dualym::hamiltonian
