// The operators whose correlators give the gap. Each is a function of the spins, with all of K's symmetries:
//
//     K     the sum of j (j + 1) over the links
//     Q     the sum over plaquettes of the product of their links' j (j + 1)
//     area  the plaquettes inside the loops of half-integer spin, where those part a surface
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "dualym/engine/statistics/schema.hpp"
#include "dualym/hamiltonian/foam/foam.hpp"
#include "dualym/hamiltonian/space/model.hpp"
#include "dualym/hamiltonian/space/sides.hpp"

namespace dualym::hamiltonian {

class GapOperators {
 public:
  static constexpr const char* kMeans = "operator_means";
  /// For each pair (a, b) with a <= b, in the order of a and then b, and for each time between them.
  static constexpr const char* kProducts = "operator_products";

  /// A measurement starts from at most this many times, so that its cost is bounded however long the period is.
  static constexpr double kMostStarts = 2000;

  static bool has_area(const Model& model);
  static int count(const Model& model) { return has_area(model) ? 3 : 2; }
  static std::vector<Observable> observables(const Model& model);

  explicit GapOperators(const Model& model);

  /// `unit` is the foam's time for a unit of H's.
  void measure(Foam& foam, double unit, std::span<double> means, std::span<double> products);

 private:
  using History = std::vector<double>;

  [[nodiscard]] double area(const std::vector<int>& spins);
  /// Of each operator, at `count` times that are `step` apart.
  [[nodiscard]] std::vector<History> histories(Foam& foam, double step, std::size_t count);

  double step_;                 ///< of the correlator, in H's time
  std::optional<Sides> sides_;  ///< if there is an area
};

}  // namespace dualym::hamiltonian
