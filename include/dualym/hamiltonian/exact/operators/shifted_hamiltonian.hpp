// H at one momentum and one coupling, as the solvers see it.
#pragma once

#include <Eigen/Core>
#include <cmath>

#include "dualym/hamiltonian/exact/bases/wave.hpp"
#include "dualym/hamiltonian/exact/operators/operators.hpp"
#include "dualym/hamiltonian/exact/solvers/operator.hpp"

namespace dualym::hamiltonian {

/// K - x W, less the least value of K. That shift is exact, and at strong coupling it leaves the lowest levels near 0,
/// where doubles can tell apart far closer ones.
class ShiftedHamiltonian final : public Operator {
 public:
  ShiftedHamiltonian(const Operators& operators, const Momentum& momentum, double x);

  Eigen::Index size() const override { return Eigen::Index{operators_.basis.size()} * parts(); }
  Eigen::Index dimension() const override { return size() - std::ssize(wave_.absent) * parts(); }
  void clear_unused(Eigen::VectorXd& vector) const override { wave_.clear_absent(vector); }
  int parts() const override { return wave_.parts; }

  double bound() const override { return bound_; }
  double floor() const override { return -std::abs(x_) * operators_.magnetic_bound(); }
  Eigen::VectorXd diagonal_term() const override;
  void add_product(const VectorView& vector, Eigen::VectorXd& sum) const override {
    operators_.add_product(wave_, {1, -x_}, vector, sum);
  }
  const Threads& threads() const override { return operators_.threads; }

 private:
  const Operators& operators_;
  Wave wave_;
  double x_;
  double bound_;
};

}  // namespace dualym::hamiltonian
