// The gap, from the decay of K's correlator in time.
#pragma once

#include "dualym/engine/chain/point.hpp"
#include "dualym/engine/statistics/formulas.hpp"
#include "dualym/engine/statistics/schema.hpp"
#include "dualym/hamiltonian/space/model.hpp"

namespace dualym::hamiltonian {

/// Defines electric_correlator, gap and gap_drift.
void define_gap(const Setting& setting, FormulaSheet& sheet);

Observable gap_drift();

/// `excited-states`, if higher ones may move the gap by over its sigma.
void check_gap(Point& point);

}  // namespace dualym::hamiltonian
