#include "dualym/hamiltonian/space/hidden_loops.hpp"

#include <algorithm>
#include <cstddef>
#include <iterator>

#include "dualym/engine/support/limits.hpp"
#include "dualym/hamiltonian/space/light_cycles.hpp"
#include "dualym/hamiltonian/space/paths.hpp"

namespace dualym::hamiltonian {
namespace {

/// The plaquettes of one class differ by up to this factor.
constexpr double kWidthOfAClass = 1.15;

std::vector<int> heavy_sides_of(const Plaquette& plaquette, const Lattice& lattice) {
  double greatest = 0;
  for (const int link : plaquette.links) greatest = std::max(greatest, lattice.links[link].factor);
  std::vector<int> sides = plaquette.links;
  std::erase_if(sides, [&](int link) { return lattice.links[link].factor < greatest / 2; });
  return sides;
}

/// Of the patches of plaquettes over the bound, which their heavy sides join. On a closed surface, such a rim is also
/// the sum of all the other plaquettes, and so has no kind of its own. A chain would have to cross the whole surface.
std::vector<Cycle> rims_of_heavy_patches(const Lattice& lattice, double bound) {
  std::vector<bool> is_left;
  for (const Plaquette& plaquette : lattice.plaquettes) is_left.push_back(plaquette.loop > bound);
  std::vector<Cycle> rims;
  for (int first = 0; first < lattice.plaquette_count(); ++first) {
    std::vector<int> patch;
    const auto take = [&](int plaquette) {
      if (is_left[plaquette]) patch.push_back(plaquette);
      is_left[plaquette] = false;
    };
    take(first);
    for (std::size_t next = 0; next < patch.size(); ++next) {  // NOLINT(modernize-loop-convert): it grows
      for (const int link : heavy_sides_of(lattice.plaquettes[patch[next]], lattice))
        std::ranges::for_each(lattice.plaquettes_of_links[link], take);
    }
    if (patch.size() > 1) rims.push_back({odd_ones(lattice.boundary_of(patch))});
  }
  std::erase_if(rims, [](const Cycle& rim) { return rim.links.empty(); });
  return rims;
}

std::vector<Cycle> loops_of_spin_half(const LightCycles& cycles, const Lattice& lattice, double bound) {
  std::vector<Cycle> loops = sums_round_no_hole(cycles.rising);
  std::erase_if(loops, [](const Cycle& sum) { return sum.gaps == 0; });
  for (const Cycle& rim : rims_of_heavy_patches(lattice, bound)) {
    if (std::ranges::count(loops, rim.links, &Cycle::links) == 0) loops.push_back(rim);
  }
  return loops;
}

std::vector<HiddenLoop> loops_behind(double plaquette, const Lattice& lattice) {
  const double bound = plaquette / kWidthOfAClass;
  const LightCycles cycles = light_cycles(lattice, bound);
  std::vector<HiddenLoop> found{{cycles.lightest_left_out, plaquette, {}}};
  for (const Cycle& loop : loops_of_spin_half(cycles, lattice, bound))
    found.push_back({loop.electric(lattice), plaquette, loop.links});
  for (const Cycle& cycle : cycles.rising) {
    if (cycle.holes != 0) found.push_back({cycle.electric(lattice, 2), plaquette, cycle.links, 2});
  }
  std::erase_if(found, [&](const HiddenLoop& hidden) { return hidden.loop >= bound; });
  return found;
}

double heaviest_up_to(const Lattice& lattice, double bound) {
  double heaviest = 0;
  for (const Plaquette& plaquette : lattice.plaquettes) {
    if (plaquette.loop <= bound) heaviest = std::max(heaviest, plaquette.loop);
  }
  return heaviest;
}

}  // namespace

std::vector<HiddenLoop> hidden_loops(const Lattice& lattice) {
  std::vector<HiddenLoop> found;
  for (double plaquette = heaviest_up_to(lattice, kInfinity); plaquette > 0;
       plaquette = heaviest_up_to(lattice, plaquette / kWidthOfAClass))
    std::ranges::move(loops_behind(plaquette, lattice), std::back_inserter(found));
  return found;
}

}  // namespace dualym::hamiltonian
