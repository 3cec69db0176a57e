// The weight of one foam that is given as a list of plaquettes.
#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "dualym/engine/support/scaled_real.hpp"
#include "dualym/euclidean/foam/vertex_tensors.hpp"
#include "dualym/euclidean/lattice/torus.hpp"
#include "dualym/euclidean/tensor/contraction_plan.hpp"

namespace dualym::euclidean {

struct Plaquette {
  Coord x{};      ///< its lowest corner
  int plane = 0;  ///< in kPlanes
  int two_j = 0;
};

struct Link {
  Coord x{};  ///< its lower end
  int mu = 0;

  auto operator<=>(const Link&) const = default;  // NOLINT(modernize-use-nullptr): a false alarm of clang-tidy 14
};

/// A closed path that meets no vertex twice. It multiplies the integrand by its character of spin 1/2.
struct Loop {
  struct Step {
    Link link;
    bool backward = false;
  };
  std::vector<Step> steps;

  /// Round time, at this x0.
  static Loop polyakov(const Torus& torus, int x0);
  /// Round r x t plaquettes of the 03 plane, from the origin.
  static Loop wilson(int r, int t);
};

/// A foam as a list. Its loops share no vertex.
struct ListedFoam {
  Torus torus;
  std::vector<Plaquette> plaquettes;
  std::vector<Loop> loops;
};

/// The Haar integral H, exactly zero where it vanishes. Throws TooLarge.
ScaledReal foam_weight(ListedFoam foam, const ContractionLimits& limits = {},
                       double largest_whole = VertexTensors::Options{}.largest_whole);

/// The first link whose spins cannot couple to zero, with those twice-spins.
std::optional<std::pair<Link, std::vector<int>>> inadmissible_link(const ListedFoam& foam);

}  // namespace dualym::euclidean
