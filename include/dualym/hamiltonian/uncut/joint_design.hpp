// One design for all the points of a run that has link variables, whether or not it also has foams.
//
// The vacuum of link variables is only their finest step. So what it measures is no result, and every result is
// derived.
#pragma once

#include "dualym/engine/chain/design.hpp"
#include "dualym/hamiltonian/space/model.hpp"

namespace dualym::hamiltonian {

/// A foam's observables and moves keep their places in the vacuum's family, and those of the links follow.
Design joint_design(const Model& model);

/// Adds the lines that either kind of point lacks. At a foam's point, a mean of the vacuum is its own result.
Recipe completed(Recipe recipe, const Model& model, const Setting& setting);

}  // namespace dualym::hamiltonian
