// The operator that the eigensolvers see.
#pragma once

#include <Eigen/Core>

#include "dualym/hamiltonian/exact/heartbeat.hpp"
#include "dualym/hamiltonian/exact/operators/operators.hpp"

namespace dualym::hamiltonian {

/// K - x W, less the least value of K. That shift is exact, and at strong coupling it leaves the lowest levels near 0,
/// where doubles can tell apart far closer ones.
class ShiftedHamiltonian {
 public:
  ShiftedHamiltonian(const Operators& operators, double x, Heartbeat& heartbeat);

  [[nodiscard]] Eigen::Index size() const { return operators_.electric.size(); }
  [[nodiscard]] double shift() const { return shift_; }
  [[nodiscard]] auto diagonal() const { return operators_.electric.array() - shift_; }
  /// No level is further from 0. Rounding errors are in proportion to it.
  [[nodiscard]] double bound() const { return bound_; }

  /// Adds its product with a vector to `sum`.
  void add_product(const Eigen::Ref<const Eigen::VectorXd>& vector, Eigen::VectorXd& sum) const;
  /// The diagonal, and all below it.
  [[nodiscard]] Eigen::MatrixXd lower_half() const;

 private:
  const Operators& operators_;
  double x_;
  double shift_;
  double bound_;
  Heartbeat& heartbeat_;
};

}  // namespace dualym::hamiltonian
