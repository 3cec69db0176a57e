// M, the mean over the plaquettes and over time of +1 on one side of the loops of half-integer spin, and -1 on the
// other. It is ordered where the theory confines. docs/transitions.md tells how it is used.
#pragma once

#include <array>
#include <vector>

#include "dualym/engine/statistics/formulas.hpp"
#include "dualym/engine/statistics/schema.hpp"
#include "dualym/hamiltonian/foam/foam.hpp"
#include "dualym/hamiltonian/space/model.hpp"
#include "dualym/hamiltonian/space/sides.hpp"

namespace dualym::hamiltonian {

class OrderParameter {
 public:
  static constexpr const char* kSquare = "order_square";
  static constexpr const char* kFourth = "order_fourth";
  static constexpr const char* kCumulant = "binder_cumulant";

  static bool exists(const Model& model) { return Sides::exist(model.lattice(), model.sector()); }
  static std::vector<Observable> observables();
  static Observable result();
  /// From the means of M^2 and M^4.
  static Formula cumulant(const Formula& square, const Formula& fourth);
  static Formula formula();

  /// M is a mean over this much of the foam's time, which is at most its period.
  OrderParameter(const Foam& foam, double span);

  /// The means of M^2 and M^4 over the spans that fit in the period.
  std::array<double, 2> measure(Foam& foam, const std::vector<int>& first_spins);

 private:
  Sides sides_;
  Tick span_;
  std::vector<double> sums_;  ///< by span, the integral of the plaquettes' sides
};

}  // namespace dualym::hamiltonian
