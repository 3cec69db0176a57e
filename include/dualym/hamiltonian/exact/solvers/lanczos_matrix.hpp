// The tridiagonal matrix T that the method of Lanczos builds, and what it tells of the bottom of the spectrum.
#pragma once

#include <Eigen/Core>
#include <iterator>
#include <optional>
#include <vector>

#include "dualym/hamiltonian/exact/solvers/tridiagonal.hpp"

namespace dualym::hamiltonian {

/// All but spectrum() take a time in proportion to its size, so a recurrence of thousands of steps can ask often.
struct LanczosMatrix {
  [[nodiscard]] Eigen::Index size() const { return std::ssize(diagonal); }
  /// The length of what the last step left outside the space.
  [[nodiscard]] double remainder() const { return beside.back(); }

  /// A value just under its lowest eigenvalue, by bisection. No eigenvalue may be further from 0 than `bound`.
  [[nodiscard]] double lowest_level(double bound) const;
  /// The eigenvector of that value, by inverse iteration from the start of the recurrence.
  [[nodiscard]] Eigen::VectorXd lowest_vector(double bound) const;
  /// The most weight that the start can have in the operator's levels up to this one. It is 1 if T has one there.
  [[nodiscard]] double most_weight_up_to(double level) const;
  [[nodiscard]] TridiagonalSpectrum spectrum() const;

  std::vector<double> diagonal;
  std::vector<double> beside;  ///< with the remainder last

 private:
  /// The D of T - level = L D L^T, if all of it is positive, which means that T has no eigenvalue up to that level.
  [[nodiscard]] std::optional<Eigen::VectorXd> positive_pivots(double level) const;
};

}  // namespace dualym::hamiltonian
