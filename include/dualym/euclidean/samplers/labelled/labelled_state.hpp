// What the two samplers of labelled foams share.
#pragma once

#include <array>
#include <cmath>

#include "dualym/engine/chain/random.hpp"
#include "dualym/engine/chain/sampler.hpp"
#include "dualym/euclidean/foam/labelled_foam.hpp"
#include "dualym/euclidean/samplers/census.hpp"
#include "dualym/euclidean/samplers/foam_caches.hpp"
#include "dualym/euclidean/samplers/labelled/site_halo.hpp"
#include "dualym/euclidean/samplers/torus_sampler.hpp"

namespace dualym::euclidean {

enum LabelledMove { kCubeMove, kEdgeMove, kHomologyMove };

/// A labelled foam with its census: what the moves of `dual` and `dual-paper` act on.
struct LabelledState {
  explicit LabelledState(const SamplerSetup& setup)
      : foam(setup.domain),
        halo(foam, *setup.team),
        census(Census::of_empty_foam(volume(setup.domain.owned().size))),
        amplitudes(&setup.workspace->shared<LabelledCaches>(setup.tuning).amplitudes) {}
  LabelledState(const LabelledState&) = delete;
  LabelledState& operator=(const LabelledState&) = delete;

  /// Gives a trial site its amplitude, and returns the absolute ratio of that to the one it had.
  double evaluate(Site& trial) const {
    const double before = trial.amplitude;
    trial.amplitude = (*amplitudes)(trial.vertex);
    return std::abs(trial.amplitude / before);
  }

  void commit(int index, const Site& trial) {
    census.sign_flips += (trial.amplitude < 0) != (foam[index].amplitude < 0) ? 1 : 0;
    foam.set(index, trial);
    halo.changed(index);
  }

  /// The cube's corners with new spins on its sides, and as yet their old labels and amplitudes.
  [[nodiscard]] std::array<Site, 8> trial_corners(const Cube& cube, const SixSpins& after) const {
    std::array<Site, 8> corners;
    for (int c = 0; c < 8; ++c) {
      corners[c] = foam[cube.corners[c]];
      corners[c].vertex.spins.set_corner(*cube.colour, c, after);
    }
    return corners;
  }

  /// The Metropolis test of trial corners. `factor` is all of the ratio but the amplitudes.
  template <class Random>
  bool test_cube(const Cube& cube, std::array<Site, 8>& corners, double factor, Random& random) {
    const double u = uniform(random());
    for (Site& corner : corners) {
      factor *= evaluate(corner);
      if (factor == 0) return false;
    }
    if (!is_below(u, factor, random)) return false;
    const SixSpins before = foam.sides(cube);
    for (int c = 0; c < 8; ++c) commit(cube.corners[c], corners[c]);
    const SixSpins after = foam.sides(cube);
    for (int side = 0; side < 6; ++side) census.change(before[side], after[side]);
    return true;
  }

  /// The Metropolis test of new labels on the link between two sites.
  template <class Random>
  bool test_link(const std::array<int, 2>& ends, int colour, Intertwiner labels, Random& random) {
    std::array<Site, 2> trial{foam[ends[0]], foam[ends[1]]};
    double ratio = 1;
    for (Site& end : trial) {
      end.vertex.links[colour] = labels;
      ratio *= evaluate(end);
    }
    if (!happens(ratio, random)) return false;
    for (int end = 0; end < 2; ++end) commit(ends[end], trial[end]);
    return true;
  }

  LabelledFoam foam;
  SiteHalo halo;
  Census census;
  VertexAmplitudes* amplitudes;
};

}  // namespace dualym::euclidean
