// The correlator of Polyakov loops at every displacement, which both sides give under the same names.
#pragma once

#include <string>
#include <vector>

#include "dualym/engine/statistics/formulas.hpp"
#include "dualym/engine/statistics/schema.hpp"
#include "dualym/euclidean/samplers/model.hpp"

namespace dualym::euclidean {

/// polyakov_map, potential_map and polyakov_sum.
std::vector<Observable> map_results(const Model& model);
/// An ingredient with an entry for each orbit of displacements but the origin.
Observable map_orbits(const Model& model, std::string name, std::string meaning);
/// Defines those results from G and ln G in each such orbit. `linear` is G too, but defined even with no signal.
void define_map(const Model& model, const Formula& correlator, const Formula& logarithm, const Formula& linear,
                FormulaSheet& sheet);

}  // namespace dualym::euclidean
