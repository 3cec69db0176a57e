// How long a string keeps its place in imaginary time. docs/hamiltonian-method.md tells what that is for.
//
// A link's parity is 1 if its spin is a half-integer. The persistence is the connected correlator of the parities at
// half the period, summed over the links. It is the string's length if that never moves, and tends to 0 once the period
// is long against all its modes. The same for the sums over orbits sees only the modes that a map can show.
#pragma once

#include <span>
#include <string>
#include <utility>
#include <vector>

#include "dualym/engine/statistics/analysis.hpp"
#include "dualym/engine/statistics/formulas.hpp"
#include "dualym/engine/statistics/schema.hpp"
#include "dualym/hamiltonian/foam/foam.hpp"
#include "dualym/hamiltonian/space/model.hpp"

namespace dualym::hamiltonian {

class Persistence {
 public:
  static constexpr const char* kMeans = "parity_means";
  static constexpr const char* kProducts = "parity_products";
  /// The entries of the result: for each of these, the value and what the correlator has more at a quarter of the
  /// period.
  enum Of { kLinks, kOrbits };

  static std::vector<Observable> observables(const Model& model, const Sector& sector);
  static Observable result(std::string name, const std::string& of_which);
  static Formula formula(const std::string& ensemble);

  explicit Persistence(Partition orbits) : orbits_(std::move(orbits)) {}
  void measure(Foam& foam, std::span<double> means, std::span<double> products) const;

 private:
  Partition orbits_;
};

}  // namespace dualym::hamiltonian
