// The results for static charges, which both sides of the duality give under the same names. docs/model.md defines
// them.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "dualym/engine/chain/point.hpp"
#include "dualym/engine/statistics/formulas.hpp"
#include "dualym/euclidean/lattice/torus.hpp"
#include "dualym/euclidean/samplers/model.hpp"

namespace dualym::euclidean {

Observable polyakov_correlator(const Model& model);
Observable wilson_loop(const Model& model);

/// All that is asked for but those two: what follows from them, the flux tube and the map.
std::vector<Observable> derived_from_charges(const Model& model);

/// Defines the potential, the force and the string tension, from the list of ln G(r).
void define_potential(const Model& model, const Formula& log_correlator, FormulaSheet& sheet);
/// Defines the logarithms and the Creutz ratios, from the list of ln W(r, t).
void define_creutz_ratios(const Model& model, const Formula& log_loop, FormulaSheet& sheet);

/// Defines the width of each flux tube, from the lines of an earlier sheet.
void define_tube_width(const Model& model, FormulaSheet& sheet);

/// `deconfined`, where a string tension would be given for no string.
void check_confinement(const Model& model, Point& point);

/// The plaquettes of one time slice, in classes that the symmetries of a pair of charges make equivalent.
class FluxOrbits {
 public:
  FluxOrbits(const Model& model, int distance);

  [[nodiscard]] int count() const { return static_cast<int>(sizes_.size()); }
  [[nodiscard]] int of(int plane, const Coord& x) const {
    return orbits_[((plane * extents_[0] + x[0]) * extents_[1] + x[1]) * extents_[2] + x[2]];
  }
  /// How many plaquettes of one slice an orbit has.
  [[nodiscard]] int size(int orbit) const { return sizes_[orbit]; }

  /// An ingredient with one entry for each orbit.
  [[nodiscard]] Observable observable(std::string name, std::string meaning) const;
  /// Defines the flux tube and its total, from the plaquette in each orbit with the pair and in each plane without it.
  void define_flux_tube(const Formula& field, const Formula& background, FormulaSheet& sheet) const;

 private:
  Coord extents_;
  std::string suffix_;       ///< of its formulas' names
  std::vector<int> orbits_;  ///< in the order of the entries of flux_tube
  std::vector<int> sizes_;
  std::vector<int> planes_;
};

}  // namespace dualym::euclidean
