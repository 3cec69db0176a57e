// All that the solvers see of H: a real symmetric operator on long vectors.
#pragma once

#include <Eigen/Core>
#include <cstdint>

#include "dualym/hamiltonian/exact/solvers/threads.hpp"
#include "dualym/hamiltonian/exact/solvers/vectors.hpp"

namespace dualym::hamiltonian {

class Operator {
 public:
  virtual ~Operator() = default;

  /// The length of its vectors.
  [[nodiscard]] virtual Eigen::Index size() const = 0;
  /// The number of their entries that are in use. The others are 0, and a product leaves them so.
  [[nodiscard]] virtual Eigen::Index dimension() const = 0;
  virtual void clear_unused(Eigen::VectorXd& vector) const = 0;
  /// 2 if it is a Hermitian one, on real and imaginary parts in turn. Each level then comes twice, with v and i v.
  [[nodiscard]] virtual int parts() const = 0;

  /// No level is further from 0. Rounding errors are in proportion to it.
  [[nodiscard]] virtual double bound() const = 0;
  /// No level is lower.
  [[nodiscard]] virtual double floor() const = 0;
  /// It is never negative.
  [[nodiscard]] virtual Eigen::VectorXd diagonal_term() const = 0;
  /// Adds its product with a vector to `sum`.
  virtual void add_product(const VectorView& vector, Eigen::VectorXd& sum) const = 0;
  [[nodiscard]] virtual const Threads& threads() const = 0;

  [[nodiscard]] Eigen::VectorXd random_start(std::uint32_t draw) const;
  /// (H - level) times a vector.
  [[nodiscard]] Eigen::VectorXd deviation(const VectorView& vector, double level) const;
  /// Appends an eigenvector to the columns of `space`, and i times it if that is another.
  void append(const Eigen::VectorXd& vector, Eigen::MatrixXd& space) const;
};

}  // namespace dualym::hamiltonian
