// The lowest level with no momentum, from the decay of K's correlator in time.
#pragma once

#include <vector>

#include "dualym/engine/chain/point.hpp"
#include "dualym/engine/chain/run.hpp"
#include "dualym/engine/statistics/formulas.hpp"
#include "dualym/engine/statistics/schema.hpp"
#include "dualym/hamiltonian/space/model.hpp"

namespace dualym::hamiltonian {

/// The lowest level with no momentum, from below, as fitted to diagonalized square lattices. It only places the
/// windows. Another lattice counts as a square one whose links are so much stiffer that its lightest loop has the same
/// K.
double guessed_gap(const Model& model, const Setting& setting);

/// Defines electric_correlator, gap and its diagnostics.
void define_gap(const Model& model, const Setting& setting, FormulaSheet& sheet);

/// Takes its gap from the first operators alone, so that it can be pooled with a run of format 4.
void drop_further_gap_operators(RunRecord& run);

std::vector<Observable> gap_diagnostics(const Model& model);

/// `faint-states`, where a level under the gap may be too faint to be seen.
void check_faint_states(const Model& model, Point& point);

/// That, and `excited-states`, if higher ones may move the gap by over its sigma.
void check_gap(const Model& model, Point& point);

}  // namespace dualym::hamiltonian
