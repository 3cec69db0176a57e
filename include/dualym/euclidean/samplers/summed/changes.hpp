// The changes that a move can propose to a SummedFoam. Each can write its new spins or its old ones, and list them.
#pragma once

#include <vector>

#include "dualym/euclidean/foam/cluster_weights.hpp"

namespace dualym::euclidean {

/// New spins for the sides of the cube that does not extend along `omitted`.
struct NewSides {
  const Cube& cube;
  int omitted;
  const SixSpins& before;
  const SixSpins& after;
  bool flip = false;  ///< every side swaps spin 0 and spin 1/2, which is quicker to write

  [[nodiscard]] ClusterWeights::Region region() const {
    const auto& links = cube.colour->links;
    return {cube.corners, 1U << links[0] | 1U << links[1] | 1U << links[2]};
  }
  void write(SpinFoam& foam) const { flip ? foam.flip(cube) : foam.set_sides(cube, after); }
  void undo(SpinFoam& foam) const { foam.set_sides(cube, before); }
  /// Calls visit(lowest corner, the two directions across, old spin, new spin).
  template <class Visit>
  void for_each(Visit visit) const {
    for (int side = 0; side < 6; ++side) {
      visit(cube.corners[(side % 2) << side / 2], {cube.colour->axes[side / 2], omitted}, before[side], after[side]);
    }
  }
};

/// New spins for some plaquettes of one orientation.
struct NewPlaquettes {
  struct Step {
    int site;
    int before;
    int after;
  };
  int plane = 0;
  std::vector<Step> steps;
  std::vector<int> corners;  ///< all of theirs, each once

  void start(int orientation) {
    plane = orientation;
    steps.clear();
    corners.clear();
  }
  [[nodiscard]] ClusterWeights::Region region() const {
    return {corners, colours_along(kPlanes[plane][0]) | colours_along(kPlanes[plane][1])};
  }
  void write(SpinFoam& foam) const {
    for (const Step& step : steps) foam.set_plaquette(step.site, plane, step.after);
  }
  void undo(SpinFoam& foam) const {
    for (const Step& step : steps) foam.set_plaquette(step.site, plane, step.before);
  }
  template <class Visit>
  void for_each(Visit visit) const {
    for (const Step& step : steps) visit(step.site, transverse(plane), step.before, step.after);
  }
};

}  // namespace dualym::euclidean
