// The pairs of charges whose potential or field is measured, and the steps by which their flux is laid.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "dualym/hamiltonian/space/model.hpp"

namespace dualym::hamiltonian {

// A pair is known by its distance in cells along x. It is centred in each open direction. These stand for other
// sectors:
inline constexpr int kOwnSector = 0;
/// The model's own, without the charges of --charges and without the string between them.
inline constexpr int kNoCharges = -1;

/// Shifts one link by half a spin, and with it the charges at its ends.
struct FluxStep {
  int link;
  std::array<Charge, 2> changes;  ///< of twice their spins

  [[nodiscard]] FluxStep inverse() const {
    return {link, {{{changes[0].site, -changes[0].two_j}, {changes[1].site, -changes[1].two_j}}}};
  }
};

std::vector<Charge> centred_pair(const Model& model, int distance);

struct StraightString {
  int from;
  int to;
  std::vector<int> links;  ///< in their order
};

/// That of the centred pair, and its images under the translations of the lattice and its exchanges of axes.
std::vector<StraightString> straight_strings(const Model& model, int distance);

/// Without the last `missing` steps that lead to it.
Sector sector_at(const Model& model, int distance, int missing = 0);

/// The distance of the sector whose map is held against the model's own for flux_tube, if there is one.
std::optional<int> other_side_of_the_tube(const Model& model);

/// That sector, or else the model's own.
Sector sector_of_the_field(const Model& model);

/// The distances that have a potential.
std::vector<int> distances_of_the_potential(const Model& model);
/// Between the two charges of --charges: in cells, or on a graph in links.
double distance_of_the_charges(const Model& model);

/// One sector of a ladder, which leads from no charges to a pair step by step.
struct Rung {
  int distance;
  int missing = 0;
  std::optional<FluxStep> further;  ///< to the next rung
  std::optional<FluxStep> nearer;   ///< to the one before; a ladder starts at a rung that has none

  [[nodiscard]] std::string name() const;
};

/// The ladders of all those distances, one after another. At spin 1/2, each pair goes on from the next shorter one.
std::vector<Rung> rungs_of(const Model& model);

}  // namespace dualym::hamiltonian
