#include "dualym/hamiltonian/samplers/census.hpp"

#include <algorithm>
#include <cstdint>
#include <iterator>
#include <numeric>

namespace dualym::hamiltonian {

Census::Census(const Lattice& lattice)
    : electric(lattice.links.size()), events(lattice.plaquettes.size()), first_spins(lattice.links.size()) {}

void Census::take(Foam& foam) {
  count_spins(foam);
  count_events(foam);
}

void Census::count_spins(Foam& foam) {
  spin_shares.assign(foam.top + 1, 0);
  for (std::size_t link = 0; link < electric.size(); ++link) {
    const int spin = first_spins[link] = foam.spin_at(static_cast<int>(link), 0);
    spin_shares[spin] += 1;
    electric[link] = casimir(spin);
  }
  foam.for_each_step([&](int link, Tick time, int before, int after) {
    const double rest = static_cast<double>(static_cast<std::int64_t>(kCircle - time)) / kCircle;
    spin_shares[before] -= rest;
    spin_shares[after] += rest;
    electric[link] += rest * (casimir(after) - casimir(before));
  });
  all_electric = 0;
  for (std::size_t link = 0; link < electric.size(); ++link)
    all_electric += foam.lattice.links[link].factor * electric[link];
}

void Census::count_events(Foam& foam) {
  for (int plaquette = 0; plaquette < std::ssize(events); ++plaquette) {
    const Corner& first = foam.lattice.plaquettes[plaquette].corners[0];
    events[plaquette] = static_cast<int>(std::ranges::count_if(foam.timeline(first.site).events,
                                                               [&](const Event& event) { return event.is_of(first); }));
  }
  all_events = std::accumulate(events.begin(), events.end(), 0.0);
}

double electric_energy(std::span<const double> spin_shares) {
  double sum = 0;
  for (int two_j = 1; two_j < std::ssize(spin_shares); ++two_j) sum += casimir(two_j) * spin_shares[two_j];
  return sum;
}

}  // namespace dualym::hamiltonian
