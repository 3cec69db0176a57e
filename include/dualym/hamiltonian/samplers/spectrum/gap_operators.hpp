// The operators whose correlators give the gap. Each has all of K's symmetries. They are K itself, the sums of some
// fields over each set of plaquettes that those symmetries make equal, and the junctions' two.
#pragma once

#include <array>
#include <span>
#include <string>
#include <vector>

#include "dualym/engine/statistics/schema.hpp"
#include "dualym/hamiltonian/foam/foam.hpp"
#include "dualym/hamiltonian/samplers/spectrum/plaquette_fields.hpp"
#include "dualym/hamiltonian/samplers/spectrum/time_slices.hpp"
#include "dualym/hamiltonian/space/model.hpp"

namespace dualym::hamiltonian {

/// A model's choice of them.
struct GapOperatorList {
  struct Sum {
    PlaquetteField field;
    std::vector<int> plaquettes;
    std::string name;
  };

  explicit GapOperatorList(const Model& model);

  [[nodiscard]] std::vector<std::string> names() const;
  /// Each (a, b) with a <= b. Those of the first operators come first, and each part is in the order of a and then b.
  [[nodiscard]] std::vector<std::array<int, 2>> pairs() const;

  std::vector<Sum> sums;
  int first_count = 0;  ///< of the operators that format 4 had: K, Q and perhaps the area
  bool has_junctions = false;
  /// Whether every set of equal plaquettes has its own. The lowest state may lie at an edge, or alternate in sign.
  bool has_every_orbit = false;
};

class GapOperators {
 public:
  // Of the first operators.
  static constexpr const char* kMeans = "operator_means";
  /// For each of their pairs, and for each time between them.
  static constexpr const char* kProducts = "operator_products";
  // The same for the others. They are apart, so that a run can be pooled with one that lacks them.
  static constexpr const char* kFurtherMeans = "further_operator_means";
  static constexpr const char* kFurtherProducts = "further_operator_products";

  static std::vector<Observable> observables(const Model& model);

  GapOperators(const Model& model, const Setting& setting);

  /// Writes the columns of its observables.
  void measure(Foam& foam, const Schema& schema, std::vector<double>& values);

 private:
  using History = std::vector<double>;

  /// Of K and of each sum.
  [[nodiscard]] std::vector<double> values_of(const Lattice& lattice, const std::vector<int>& spins);
  [[nodiscard]] std::vector<History> histories(Foam& foam, const TimeSlices& slices);

  GapOperatorList list_;
  std::vector<std::array<int, 2>> pairs_;
  PlaquetteFields fields_;
  double step_;  ///< of the correlator, in the foam's time
  bool measures_junctions_;
};

}  // namespace dualym::hamiltonian
