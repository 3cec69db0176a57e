#include "dualym/hamiltonian/samplers/gap_operators.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <iterator>
#include <numeric>
#include <string>

#include "dualym/hamiltonian/samplers/census.hpp"
#include "dualym/hamiltonian/space/observables.hpp"

namespace dualym::hamiltonian {
namespace {

using History = GapOperators::History;

/// The mean of a(t) b(t + lag) and b(t) a(t + lag) over the first `starts` times, for each lag.
void correlate(const History& a, const History& b, std::size_t starts, std::span<double> products) {
  std::array<double, kCorrelatorTimes> sums{};
  for (std::size_t t = 0; t < starts; ++t) {
    for (std::size_t lag = 0; lag < sums.size(); ++lag) sums[lag] += a[t] * b[t + lag] + b[t] * a[t + lag];
  }
  std::ranges::transform(sums, products.begin(), [&](double sum) { return sum / static_cast<double>(2 * starts); });
}

std::vector<History> casimirs_of(const std::vector<std::vector<int>>& spins) {
  std::vector<History> casimirs;
  for (const std::vector<int>& link : spins)
    std::ranges::transform(link, casimirs.emplace_back(link.size()).begin(), [](int two_j) { return casimir(two_j); });
  return casimirs;
}

}  // namespace

bool GapOperators::has_area(const Model& model) {
  return model.shape.dimensions == 2 && !model.sector.charges &&
         std::ranges::none_of(model.sector.winding, std::identity{});
}

std::vector<Observable> GapOperators::observables(const Model& model) {
  std::vector<std::string> names{"K", "Q", "area"};
  names.resize(count(model));
  Axis pairs{"pair", {}};
  for (std::size_t a = 0; a < names.size(); ++a) {
    for (std::size_t b = a; b < names.size(); ++b) pairs.labels.push_back(names[a] + "_" + names[b]);
  }
  return {moment(kMeans, "the operators that give the gap, at some times", {{"operator", names}}),
          moment(kProducts, "one of them at those times, times another later on", {pairs, time_axis()})};
}

GapOperators::GapOperators(const Model& model, const Lattice& lattice) : has_area_(has_area(model)) {
  if (has_area_) crossings_ = crossings_of(lattice);
}

// A breadth-first search. It starts outside, which has the number after the last plaquette, or on a torus anywhere.
std::vector<GapOperators::Crossing> GapOperators::crossings_of(const Lattice& lattice) {
  const int outside = static_cast<int>(lattice.plaquettes.size());
  std::vector<std::vector<int>> sides(lattice.links.size());
  std::vector<std::vector<int>> borders(outside + 1);
  for (int plaquette = 0; plaquette < outside; ++plaquette) {
    for (const int link : lattice.plaquettes[plaquette].links) {
      sides[link].push_back(plaquette);
      borders[plaquette].push_back(link);
    }
  }
  for (int link = 0; link < std::ssize(sides); ++link) {
    if (sides[link].size() == 2) continue;
    sides[link].push_back(outside);
    borders[outside].push_back(link);
  }

  std::vector<int> queue{lattice.shape.is_a_torus() ? 0 : outside};
  std::vector<bool> reached(borders.size());
  reached[queue[0]] = true;
  std::vector<Crossing> crossings;
  for (std::size_t next = 0; next < queue.size(); ++next) {
    const int from = queue[next];
    for (const int link : borders[from]) {
      const int to = sides[link][0] + sides[link][1] - from;
      if (reached[to]) continue;
      reached[to] = true;
      queue.push_back(to);
      crossings.push_back({from, link, to});
    }
  }
  return crossings;
}

// A torus has no outside, so the smaller part counts.
History GapOperators::area(const Lattice& lattice, const std::vector<std::vector<int>>& spins) const {
  const std::size_t times = spins.front().size();
  std::vector<std::vector<int>> is_inside(lattice.plaquettes.size() + 1, std::vector<int>(times));
  History inside(times);
  for (const auto& [from, link, to] : crossings_) {
    for (std::size_t t = 0; t < times; ++t) {
      is_inside[to][t] = is_inside[from][t] ^ (spins[link][t] & 1);
      inside[t] += is_inside[to][t];
    }
  }
  if (!lattice.shape.is_a_torus()) return inside;
  for (double& part : inside) part = std::min(part, static_cast<double>(lattice.plaquettes.size()) - part);
  return inside;
}

std::vector<History> GapOperators::histories(const Lattice& lattice, const std::vector<std::vector<int>>& spins) const {
  const std::vector<History> links = casimirs_of(spins);
  History electric(links.front().size());
  for (const History& link : links) std::ranges::transform(electric, link, electric.begin(), std::plus{});
  History loops(electric.size());
  for (const Plaquette& plaquette : lattice.plaquettes) {
    const auto& [a, b, c, d] = plaquette.links;
    for (std::size_t t = 0; t < loops.size(); ++t) loops[t] += links[a][t] * links[b][t] * links[c][t] * links[d][t];
  }
  if (!has_area_) return {electric, loops};
  return {electric, loops, area(lattice, spins)};
}

void GapOperators::measure(Foam& foam, double unit, std::span<double> means, std::span<double> products) const {
  const double step = kCorrelatorStep * unit;
  const auto starts = static_cast<std::ptrdiff_t>(std::ceil(foam.period / step));
  const std::vector<History> all = histories(foam.lattice, spin_histories(foam, step, starts + kCorrelatorTimes));
  for (std::size_t a = 0; a < all.size(); ++a) {
    means[a] = std::accumulate(all[a].begin(), all[a].begin() + starts, 0.0) / static_cast<double>(starts);
    for (std::size_t b = a; b < all.size(); ++b) {
      correlate(all[a], all[b], starts, products);
      products = products.subspan(kCorrelatorTimes);
    }
  }
}

}  // namespace dualym::hamiltonian
