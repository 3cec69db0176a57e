// The lowest level with no momentum, from the decay of K's correlator in time.
#pragma once

#include <vector>

#include "dualym/engine/chain/point.hpp"
#include "dualym/engine/statistics/formulas.hpp"
#include "dualym/engine/statistics/schema.hpp"
#include "dualym/hamiltonian/space/model.hpp"

namespace dualym::hamiltonian {

/// Defines electric_correlator, gap and its diagnostics.
void define_gap(const Model& model, const Setting& setting, FormulaSheet& sheet);

std::vector<Observable> gap_diagnostics(const Model& model);

/// `faint-states`, where a level under the gap may be too faint to be seen.
void check_faint_states(const Model& model, Point& point);

/// That, and `excited-states`, if higher ones may move the gap by over its sigma.
void check_gap(const Model& model, Point& point);

}  // namespace dualym::hamiltonian
