#include "dualym/hamiltonian/exact/operators/block_hops.hpp"

#include <algorithm>

#include "dualym/hamiltonian/space/hops.hpp"

namespace dualym::hamiltonian {
namespace {

using Key = Basis::Key;

/// By site.
std::vector<std::vector<SiteState>> states_met(const Basis& basis) {
  std::vector<std::vector<bool>> is_met(basis.lattice.sites());
  std::vector<std::vector<SiteState>> met(is_met.size());
  for (std::size_t block = 0; block < basis.blocks(); ++block) {
    for (std::size_t site = 0; site < met.size(); ++site) {
      const SiteState state = basis.sites(block)[site];
      if (state >= std::ssize(is_met[site])) is_met[site].resize(state + 1);
      if (!is_met[site][state]) met[site].push_back(state);
      is_met[site][state] = true;
    }
  }
  return met;
}

bool stays_within(int top, const LegSpins& legs, Turn turn) {
  const auto is_allowed = [&](int leg) { return legs[leg] + turn.step(leg) >= 0 && legs[leg] + turn.step(leg) <= top; };
  return is_allowed(turn.lower_leg()) && is_allowed(turn.upper_leg());
}

/// By shift.
std::vector<Key> keys_of_the_images(const Basis& basis, std::size_t block) {
  std::vector<Key> keys(basis.translations.size());
  for (int link = 0; link < basis.lattice.link_count(); ++link) {
    const auto two_j = static_cast<unsigned>(basis.spin(block, link));
    for (std::size_t shift = 0; two_j > 0 && shift < keys.size(); ++shift)
      keys[shift] += two_j * basis.unit(basis.translations.links[shift][link]);
  }
  return keys;
}

Key stepped(Key key, const Basis& basis, const std::vector<int>& images, const Plaquette& plaquette, Steps steps) {
  for (int side = 0; side < plaquette.length(); ++side) {
    const Key unit = basis.unit(images[plaquette.links[side]]);
    key = step_of(steps, side) > 0 ? key + unit : key - unit;
  }
  return key;
}

Hop hop_by(const Basis& basis, const std::vector<Key>& keys, int plaquette, Steps steps) {
  Key least = ~Key{0};
  Shift to_the_least = 0;
  for (int shift = 0; shift < basis.translations.size(); ++shift) {
    const Key key =
        stepped(keys[shift], basis, basis.translations.links[shift], basis.lattice.plaquettes[plaquette], steps);
    to_the_least = key < least ? static_cast<Shift>(shift) : to_the_least;
    least = std::min(least, key);
  }
  const Basis::Address target = basis.address(basis.block_with(least));
  return {static_cast<std::uint32_t>(plaquette), target.first, static_cast<std::uint16_t>(steps), to_the_least,
          target.is_folded};
}

}  // namespace

void learn_corner_matrices(const Basis& basis) {
  const std::vector<std::vector<SiteState>> met = states_met(basis);
  for (const Plaquette& plaquette : basis.lattice.plaquettes) {
    for (const Corner& corner : plaquette.corners) {
      for (const SiteState state : met[corner.site]) {
        for (const Turn turn : corner.turns) {
          if (stays_within(basis.top, basis.table->legs(state), turn)) basis.table->transition(state, turn);
        }
      }
    }
  }
}

void list_hops(const Basis& basis, std::size_t block, std::vector<Hop>& hops) {
  const std::vector<Key> keys = keys_of_the_images(basis, block);
  for (int number = 0; number < basis.lattice.plaquette_count(); ++number) {
    const Plaquette& plaquette = basis.lattice.plaquettes[number];
    const CornerStates states = states_at_corners(plaquette, basis.sites(block));
    Hops(plaquette, states, basis.top, *basis.table).for_each([&](Steps steps) {
      hops.push_back(hop_by(basis, keys, number, steps));
    });
  }
}

}  // namespace dualym::hamiltonian
