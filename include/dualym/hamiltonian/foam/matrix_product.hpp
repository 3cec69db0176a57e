// A product of corner matrices, in the order of time. Most of them are 1 x 1.
#pragma once

#include <vector>

#include "dualym/engine/support/scaled_real.hpp"
#include "dualym/hamiltonian/space/site_table.hpp"

namespace dualym::hamiltonian {

class MatrixProduct {
 public:
  /// The identity on this state's intertwiners.
  void start(SiteState state, const SiteTable& table);

  void multiply(Turn turn, SiteTable& table) {
    const SiteTable::Transition step = table.transition(state_, turn);
    state_ = step.to;
    const int rows = table.dimension(step.to);
    if (is_scalar_ && rows == 1) {
      scale_ *= {*table.matrix(step)};
    } else {
      multiply_matrix(table.matrix(step), rows);
    }
  }

  /// For one that ends on as many intertwiners as it started with. What is left of a cancellation is exactly 0.
  [[nodiscard]] ScaledReal trace() const;

 private:
  void multiply_matrix(const double* matrix, int rows);

  SiteState state_ = 0;
  bool is_scalar_ = true;
  int rows_ = 1;
  int columns_ = 1;
  ScaledReal scale_;
  // Both may have room to spare, and neither is ever empty.
  std::vector<double> elements_{1};  ///< unless it is a scalar; the largest is 1
  std::vector<double> next_{1};
};

}  // namespace dualym::hamiltonian
