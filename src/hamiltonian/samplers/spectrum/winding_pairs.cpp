#include "dualym/hamiltonian/samplers/spectrum/winding_pairs.hpp"

#include <algorithm>

#include "dualym/engine/support/limits.hpp"
#include "dualym/hamiltonian/space/momenta.hpp"

namespace dualym::hamiltonian {
namespace {

constexpr Wording kWindingStrings{
    "faint-states",
    "two strings round so small a torus may lie near {pair:.2g}, and the plaquettes hardly reach them, so the lowest "
    "level is only an upper bound; use a larger lattice"};

}  // namespace

// In three dimensions they fall faster at weak coupling.
double weakening_of(const Lattice& lattice, const Setting& setting) {
  constexpr double kCrossover = 2;
  const double weakness = lattice.dimensions() == 3 ? std::min(1.0, setting.usual_g2() / kCrossover) : 1;
  return weakness * weakness;
}

// At strong coupling, a string has the energy of spin 1/2 in each cell. The continuum of two dimensions has the tension
// 0.113 g^4, which is 0.3 g^2 times that.
double guessed_winding_pair(const Model& model, const Setting& setting) {
  constexpr double kOfTheContinuum = 0.3;
  if (setting.top == 1) return kInfinity;
  const double tension = setting.unit() * casimir(1) * weakening_of(model.lattice(), setting) *
                         std::min(1.0, kOfTheContinuum * setting.usual_g2());
  double least = kInfinity;
  for (const int period : periods_of(model).extents) {
    if (period > 1) least = std::min(least, 2 * period * tension);
  }
  return least;
}

void warn_of_winding_strings(const Model& model, double level, Point& point) {
  const double pair = guessed_winding_pair(model, model.at(point.couplings));
  if (pair < level) point.findings.push_back({kWindingStrings, {{"pair", pair}}});
}

}  // namespace dualym::hamiltonian
