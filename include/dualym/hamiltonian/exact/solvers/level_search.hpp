// Finds the levels of an operator one after another, from the lowest on.
//
// Each search starts from a new random vector, in the space beside the eigenvectors so far. So a level is found as
// often as it occurs, where a single Krylov space would hold it once.
#pragma once

#include <Eigen/Core>
#include <vector>

#include "dualym/hamiltonian/exact/solvers/operator.hpp"

namespace dualym::hamiltonian {

class LevelSearch {
 public:
  /// Those of a Hermitian operator count once.
  [[nodiscard]] const std::vector<double>& levels() const { return levels_; }
  [[nodiscard]] bool has_found_all() const { return has_found_all_; }
  [[nodiscard]] double bytes() const { return bytes_of(space_); }

  /// Finds at least one more, if there is any. Throws std::runtime_error if it fails.
  void go_on(const Operator& hamiltonian, double room);

 private:
  std::vector<double> levels_;
  Eigen::MatrixXd space_;
  bool has_found_all_ = false;
};

}  // namespace dualym::hamiltonian
