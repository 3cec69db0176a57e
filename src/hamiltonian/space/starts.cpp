#include "dualym/hamiltonian/space/starts.hpp"

#include <algorithm>
#include <cstdlib>
#include <functional>
#include <iterator>
#include <limits>
#include <numeric>
#include <optional>
#include <random>
#include <set>
#include <span>
#include <utility>

#include "dualym/engine/support/limits.hpp"
#include "dualym/engine/support/portable_math.hpp"

namespace dualym::hamiltonian {
namespace {

/// Of two values of K.
constexpr double kTie = 1e-9;

/// Simulated annealing of K by steps of single plaquettes, which keep the sector. It starts from a string of spin 1/2,
/// which leaves a higher charge short of flux. That is allowed, at a price.
class Annealing {
 public:
  Annealing(const Lattice& lattice, const Sector& sector, int top, SiteTable& table)
      : lattice_(lattice),
        sector_(sector),
        top_(top),
        table_(table),
        price_(kPriceInLoops * (1 + lattice.mean_loop) * top) {
    std::vector<int> sites;
    for (const Charge& charge : sector.charges) sites.push_back(charge.site);
    for (const int link : sector.string) sites.insert(sites.end(), {lattice.links[link].from, lattice.links[link].to});
    const std::vector<int> touching = lattice.plaquettes_at(sites);
    offered_ = lattice.plaquettes_at(lattice.corners_of(touching));
    offered_.insert(offered_.end(), touching.begin(), touching.end());
  }

  /// The last state of least K that it met with every charge at its full spin, after that K less the start's.
  std::optional<std::pair<double, Spins>> run(Spins start, unsigned seed, double hottest_in_loops) {
    constexpr int kSweeps = 100;
    std::mt19937 random(seed);
    spins_ = std::move(start);
    electric_ = 0;
    std::optional<std::pair<double, Spins>> best;
    for (int sweep = kSweeps; sweep > 0; --sweep) {
      const double temperature = hottest_in_loops * lattice_.mean_loop * sweep / kSweeps;
      for (const int plaquette : offered_) {
        if ((!best || electric_ < best->first + kTie) && is_complete()) best = {electric_, spins_};
        try_steps(lattice_.plaquettes[plaquette], temperature, random);
      }
    }
    return best;
  }

 private:
  static constexpr double kPriceInLoops = 2;

  /// By how much a site's charge must be lowered for it to have an intertwiner. It is infinite if nothing helps.
  [[nodiscard]] double shortfall(int site) const {
    LegSpins legs = table_.legs(state_at(lattice_, sector_, spins_, site, table_));
    for (; legs[kChargeLeg] >= 0; legs[kChargeLeg] -= 2) {
      if (table_.dimension(table_.state_of(legs)) > 0) return (sector_.charge_at(site) - legs[kChargeLeg]) / 2.0;
    }
    return kInfinity;
  }

  [[nodiscard]] bool is_complete() const {
    return std::ranges::all_of(sector_.charges, [&](const Charge& charge) { return shortfall(charge.site) == 0; });
  }

  [[nodiscard]] double penalty_at(const Plaquette& plaquette) const {
    double penalty = 0;
    for (const Corner& corner : plaquette.corners) penalty += price_ * shortfall(corner.site);
    return penalty;
  }

  /// Links that can go either way mostly go together, or a long plaquette would seldom find steps that fit.
  Steps draw_steps(const Plaquette& plaquette, std::mt19937& random) const {
    const auto word = static_cast<Steps>(random());
    const bool together = random() % 2 == 0;
    Steps steps = 0;
    for (int side = 0; side < plaquette.length(); ++side) {
      const int two_j = spins_[plaquette.links[side]];
      if (two_j == 0 || (two_j < top_ && step_of(word, together ? 0 : side) > 0)) steps |= 1U << side;
    }
    return steps;
  }

  /// Returns the change of K.
  double take(const Plaquette& plaquette, Steps steps) {
    double change = 0;
    for (int side = 0; side < plaquette.length(); ++side) {
      int& two_j = spins_[plaquette.links[side]];
      change += lattice_.links[plaquette.links[side]].factor * (casimir(two_j + step_of(steps, side)) - casimir(two_j));
      two_j += step_of(steps, side);
    }
    return change;
  }

  void try_steps(const Plaquette& plaquette, double temperature, std::mt19937& random) {
    const double allowed = -temperature * quick_log((static_cast<double>(random()) + 0.5) * 0x1p-32);
    const double before = penalty_at(plaquette);
    const Steps steps = draw_steps(plaquette, random);
    const double change = take(plaquette, steps);
    if (change - before <= allowed && change + penalty_at(plaquette) - before <= allowed) {
      electric_ += change;
    } else {
      take(plaquette, ~steps);
    }
  }

  const Lattice& lattice_;
  const Sector& sector_;
  int top_;
  SiteTable& table_;
  double price_;  ///< of a unit of spin that a charge is short of
  std::vector<int> offered_;
  Spins spins_;
  double electric_ = 0;
};

/// Those of different numbers lie apart, where the lattice allows it.
Spins string_of_number(const Lattice& lattice, const Sector& sector, int number) {
  const bool has_variants = lattice.tiling && !sector.string.empty();
  Spins spins(lattice.links.size());
  for (const int link : has_variants ? shortest_string(lattice, sector, number) : sector.string) spins[link] = 1;
  return spins;
}

bool needs_annealing(const Lattice& lattice, const Sector& sector) {
  return !sector.charges.empty() && (!lattice.tiling || sector.has_higher_charges());
}

using StatesByK = std::set<std::pair<double, Spins>>;

/// Warm runs stay near the string that they start from. Hot ones also reach states that are laid quite otherwise, and
/// count where they are lower than all before.
StatesByK annealed_states(const Lattice& lattice, const Sector& sector, int top, SiteTable& table) {
  constexpr int kWarmRuns = 8;
  constexpr int kHotRuns = 16;
  constexpr double kWarm = 0.3;
  constexpr double kHot = 1;
  Annealing annealing(lattice, sector, top, table);
  StatesByK found;
  for (int run = 0; run < kWarmRuns; ++run) {
    if (const auto best = annealing.run(string_of_number(lattice, sector, run), run, kWarm)) found.insert(*best);
  }
  for (int run = 0; run < kHotRuns; ++run) {
    const auto best = annealing.run(string_of_number(lattice, sector, run), run, kHot);
    if (best && (found.empty() || best->first < found.begin()->first - kTie)) found.insert(*best);
  }
  return found;
}

/// The steps of single links that lead from one state to the other.
int distance(const Spins& one, const Spins& other) {
  return std::transform_reduce(one.begin(), one.end(), other.begin(), 0, std::plus{},
                               [](int own, int its) { return std::abs(own - its); });
}

/// The first stays, and each next one is the farthest from all before it.
void sort_far_apart(std::vector<Spins>& states) {
  for (auto next = std::next(states.begin()); next != states.end(); ++next) {
    const auto distance_from_those_before = [&](const Spins& state) {
      int least = std::numeric_limits<int>::max();
      for (const Spins& before : std::span(states.begin(), next)) least = std::min(least, distance(state, before));
      return least;
    };
    std::iter_swap(next, std::ranges::max_element(next, states.end(), {}, distance_from_those_before));
  }
}

}  // namespace

double margin_of_starts(double x, double period) {
  constexpr double kOfHops = 4;
  constexpr double kOfHeat = 8;
  return kOfHops * x + kOfHeat / period;
}

Spins starting_state(const Lattice& lattice, const Sector& sector, int top, SiteTable& table, int number,
                     double margin) {
  if (!needs_annealing(lattice, sector)) return string_of_number(lattice, sector, number);
  const StatesByK found = annealed_states(lattice, sector, top, table);
  if (found.empty()) return {};
  std::vector<Spins> low;
  for (const auto& [electric, spins] : found) {
    if (electric <= found.begin()->first + margin) low.push_back(spins);
  }
  sort_far_apart(low);
  return low[number % low.size()];
}

double excess_of_a_distant_start(const Lattice& lattice, const Sector& sector, int top, SiteTable& table) {
  if (!needs_annealing(lattice, sector)) return kInfinity;
  const int round_two_plaquettes = 2 * (std::ranges::min(lattice.plaquettes, {}, &Plaquette::length).length() - 1);
  const StatesByK found = annealed_states(lattice, sector, top, table);
  for (const auto& [electric, spins] : found) {
    if (distance(spins, found.begin()->second) > round_two_plaquettes) return electric - found.begin()->first;
  }
  return kInfinity;
}

// They do not touch, so each can decay by itself. A random state would take long to coarsen on a large lattice.
void lay_small_loops(const Lattice& lattice, Spins& spins) {
  std::vector<bool> taken(lattice.legs.size());
  for (const Plaquette& plaquette : lattice.plaquettes) {
    if (std::ranges::any_of(plaquette.corners, [&](const Corner& corner) { return taken[corner.site]; })) continue;
    for (const Corner& corner : plaquette.corners) taken[corner.site] = true;
    for (const int link : plaquette.links) spins[link] ^= 1;
  }
}

}  // namespace dualym::hamiltonian
