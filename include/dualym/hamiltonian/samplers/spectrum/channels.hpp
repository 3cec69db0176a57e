// The operators that give the dispersion: waves of the plaquettes' fields, for each star of momenta.
//
// Plaquettes are of one kind if a translation takes one to the other. Each kind and field has its own operator.
#pragma once

#include <cstddef>
#include <vector>

#include "dualym/hamiltonian/space/momenta.hpp"

namespace dualym::hamiltonian {

struct Channels {
  /// Of each plaquette.
  static constexpr int kFields = 3;
  /// A foam's correlators are measured at so many times, which are half a span apart.
  static constexpr int kLags = 7;

  explicit Channels(const Model& model);

  /// For a measurement and the file.
  static bool are_too_many(const Model& model);
  /// A foam's rate of decay is read over this time of H.
  static double span(const Model& model, const Setting& setting);

  [[nodiscard]] int operators() const { return kinds * kFields; }
  [[nodiscard]] std::size_t star_of(const Momentum& momentum) const;

  Shape periods;
  std::vector<MomentumStar> stars;
  int kinds = 0;
  // By plaquette.
  std::vector<int> kind_of;
  std::vector<int> cell_of;  ///< among the periods
};

}  // namespace dualym::hamiltonian
