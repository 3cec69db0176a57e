#pragma once

#include <vector>

#include "dualym/foam/vertex_tensors.hpp"
#include "dualym/lattice/torus.hpp"
#include "dualym/support/scaled_real.hpp"
#include "dualym/tensor/contraction_plan.hpp"

namespace dualym {

struct Plaquette {
  Coord x{};      ///< its lowest corner
  int plane = 0;  ///< in kPlanes
  int two_j = 0;
};

/// The Haar integral H of a foam given as a list, exactly zero where it vanishes. Throws TooLarge.
ScaledReal foam_weight(Torus torus, std::vector<Plaquette> plaquettes, const ContractionLimits& limits = {},
                       double largest_whole = VertexTensors::Options{}.largest_whole);

}  // namespace dualym
