// 't Hooft's electric flux. A worm whose ends move along one axis takes a sheet all the way round the torus. There are
// no plane moves, so every other class stays even.
#pragma once

#include "dualym/euclidean/samplers/worm/worm_sampler.hpp"

namespace dualym::euclidean {

/// The family of the ensembles, of which there is one for each shape of plane.
Family winding_family(const Model& model);
Observable electric_flux();

/// Adds those ensembles, and the result's formula.
void add_electric_flux(const Model& model, double beta, Recipe& recipe);

}  // namespace dualym::euclidean
