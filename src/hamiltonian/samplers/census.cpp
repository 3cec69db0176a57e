#include "dualym/hamiltonian/samplers/census.hpp"

#include <algorithm>
#include <cstdint>
#include <iterator>
#include <numeric>

namespace dualym::hamiltonian {

Census::Census(const Lattice& lattice)
    : electric(lattice.links.size()), events(lattice.plaquettes.size()), plaquettes_(lattice.shape.sites()) {
  for (int number = 0; number < std::ssize(lattice.plaquettes); ++number) {
    const Corner& lowest = lattice.plaquettes[number].corners[0];
    plaquettes_[lowest.site][3 - lowest.in / 2 - lowest.out / 2] = number;
  }
}

void Census::take(Foam& foam) {
  spin_shares.assign(foam.top + 1, 0);
  for (std::size_t link = 0; link < electric.size(); ++link) {
    const int spin = foam.spin_at(static_cast<int>(link), 0);
    spin_shares[spin] += 1;
    electric[link] = casimir(spin);
  }
  foam.for_each_step([&](int link, Tick time, int before, int after) {
    const double rest = static_cast<double>(static_cast<std::int64_t>(kCircle - time)) / kCircle;
    spin_shares[before] -= rest;
    spin_shares[after] += rest;
    electric[link] += rest * (casimir(after) - casimir(before));
  });

  std::ranges::fill(events, 0);
  for (int site = 0; site < foam.lattice.shape.sites(); ++site) {
    for (const Event& event : foam.timeline(site).events) {
      const int lower = event.turn.lower_leg();
      const int upper = event.turn.upper_leg();
      if (lower % 2 == 0 && upper % 2 == 0) ++events[plaquettes_[site][3 - lower / 2 - upper / 2]];
    }
  }
  all_events = std::accumulate(events.begin(), events.end(), 0.0);
}

double electric_energy(std::span<const double> spin_shares) {
  double sum = 0;
  for (int two_j = 1; two_j < std::ssize(spin_shares); ++two_j) sum += casimir(two_j) * spin_shares[two_j];
  return sum;
}

}  // namespace dualym::hamiltonian
