// The observables of the vacuum that both sides of the duality measure. docs/model.md defines them.
#pragma once

#include "dualym/euclidean/samplers/model.hpp"
#include "dualym/euclidean/samplers/torus_algorithm.hpp"

namespace dualym::euclidean {

/// spin, plaquette and spin_distribution.
Schema shared_observables(const Model& model);
Axis plane_axis();

/// The warnings `cutoff` and `near-limit`. The dual side has a limit on spins, and is `capped`.
void check_cutoff(const Evidence& evidence, bool capped, Findings& findings);

/// The options that take a dual run to link variables, where it has a sign.
NamedValues to_link_variables(const Model& model, double beta);

/// Whether the plaquette weight comes so near zero that link variables have heavy tails, or a sign.
bool has_heavy_tails(const Model& model, double beta);

/// Whether link variables have a sign of their own.
bool has_negative_weights(const Model& model, double beta);

}  // namespace dualym::euclidean
