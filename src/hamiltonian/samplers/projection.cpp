#include "dualym/hamiltonian/samplers/projection.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <numbers>
#include <string>
#include <vector>

#include "dualym/engine/statistics/eigenproblem.hpp"
#include "dualym/engine/support/limits.hpp"
#include "dualym/hamiltonian/samplers/scales.hpp"
#include "dualym/hamiltonian/samplers/spectrum/dispersion.hpp"
#include "dualym/hamiltonian/space/observables.hpp"
#include "dualym/hamiltonian/space/pairs.hpp"

namespace dualym::hamiltonian {
namespace {

// A first time is so many decay times of a guessed gap. One plaquette's gap is above the lattice's, and so gets more.
constexpr double kDecaysOfAPlaquette = 14;
constexpr double kDecaysOfAString = 10;
/// A free energy is off by only T times the excited states' weight, so the ladder needs this share of the time.
constexpr double kShareOfTheLadder = 0.7;
/// In the steps of K's correlator, whose last must not feel its image round the circle.
constexpr double kLeastForTheCorrelator = 80;
/// At a level, in units of time_across().
constexpr double kLeastCrossings = 3;

/// In the foam's own time. A tick is then still far shorter than the life of a bubble.
constexpr double kLongestPeriod = 1e13;

constexpr double kMostGrowthOfTheLadder = 4;
/// A foam may grow to this many events, or else to this many times its first length.
constexpr double kAffordableEvents = 1e4;
constexpr double kMostGrowth = 8;

/// That of the lightest plaquette by itself, at the same cut-off.
double gap_of_a_plaquette(const Lattice& lattice, const Setting& setting) {
  std::vector<double> electric;
  for (int two_j = 0; two_j <= setting.top; ++two_j)
    electric.push_back(lattice.least_loop / casimir(1) * casimir(two_j));
  const std::vector<double> levels = tridiagonal_eigenvalues(electric, -setting.x());
  return setting.unit() * (levels[1] - levels[0]);
}

/// Their hopping takes their electric energy away as x grows.
double energy_of_two_kinks(const Lattice& lattice, const Setting& setting) {
  return setting.unit() * std::max(0.0, electric_of_two_kinks(lattice) - 2 * setting.x());
}

/// Of a straight string of this many links between fixed ends: its kinks, and the lowest mode of a rough string.
double gap_of_a_straight_string(const Lattice& lattice, const Setting& setting, int length) {
  constexpr double kFastestKink = 1.5;  // above the lowest cut-off
  const double fastest = setting.top == 1 ? kInfinity : kFastestKink * setting.coefficients.energy_scale();
  const double speed = std::min(setting.unit() * setting.x(), fastest);
  return energy_of_two_kinks(lattice, setting) + std::numbers::pi * speed / (length + 1);
}

/// It moves sideways as a whole. At strong coupling its places differ in the second order of x, if at all.
double gap_of_a_free_string(const Lattice& lattice, const Sector& sector, const Setting& setting) {
  const double sideways = energy_of_two_kinks(lattice, setting) + 2 * hopping_of_the_string(lattice, sector, setting);
  return std::min(sideways, gap_of_a_straight_string(lattice, setting, sector.length() / 2)) *
         std::min(1.0, setting.x() * setting.x());
}

// With corners or bends, many strings have the least length, and only their hopping parts them. A bend takes two
// events.
double gap_of_the_string(const Lattice& lattice, const Sector& sector, const Setting& setting) {
  if (sector.has_a_free_string()) return gap_of_a_free_string(lattice, sector, setting);
  const double straight = gap_of_a_straight_string(lattice, setting, sector.length());
  if (!sector.has_corners && !sector.has_bends) return straight;
  const double hopping = setting.unit() * setting.x() * (sector.has_bends ? std::min(1.0, 2 * setting.x()) : 1);
  return std::min(straight, std::numbers::pi * hopping / (2 * (sector.length() + 1)));
}

double time_to_decay(const Lattice& lattice, const Sector& sector, const Setting& setting) {
  const double of_a_string = sector.has_a_string() ? kDecaysOfAString / gap_of_the_string(lattice, sector, setting) : 0;
  return std::max(kDecaysOfAPlaquette / gap_of_a_plaquette(lattice, setting), of_a_string);
}

/// At strong coupling a shorter foam is mostly empty, and so tells nothing of the plaquette.
double time_for_some_events(const Lattice& lattice, const Sector& sector, const Setting& setting) {
  constexpr double kEvents = 16;
  return std::min(kEvents, 2.0 * lattice.plaquette_count()) / events_in_unit_time(lattice, sector, setting);
}

double first_time(const Lattice& lattice, const Sector& sector, const Setting& setting) {
  return tidy_time(std::max(time_to_decay(lattice, sector, setting), time_for_some_events(lattice, sector, setting)));
}

/// At a level there is a critical coupling, near which the gap falls as one over the lattice's size. Light takes about
/// this time to cross half of that.
double time_across(const Model& model) {
  return std::sqrt(model.lattice().plaquette_count()) / 2 / model.coefficients.energy_scale();
}

double first_time_of_the_ladder(const Model& model, const Setting& setting) {
  const Lattice& lattice = model.lattice();
  const Sector longest = sector_at(model, model.polyakov);
  if (takes_energies(model, setting))
    return std::max(first_time(lattice, longest, setting), first_time(lattice, model.sector(), setting));
  const double time = kShareOfTheLadder * std::max(time_to_decay(lattice, longest, setting),
                                                   time_to_decay(lattice, model.sector(), setting));
  return tidy_time(std::min(time, kLongestLadder / kMostGrowthOfTheLadder / setting.unit()));
}

}  // namespace

double tidy_time(double time) { return std::stod(fmt::format("{:.2g}", time)); }

double first_time_of_the_vacuum(const Model& model, const Setting& setting) {
  const double of_the_correlator = model.gap ? kLeastForTheCorrelator * correlator_step(model) : 0;
  const double of_the_waves = model.dispersion ? time_for_the_dispersion(model, setting) : 0;
  const double of_a_transition = model.is_deformed() ? tidy_time(kLeastCrossings * time_across(model)) : 0;
  return std::max(
      {first_time(model.lattice(), model.sector(), setting), of_the_correlator, of_the_waves, of_a_transition});
}

Times first_times(const Model& model, const Setting& setting) {
  if (!setting.is_ground_state() || model.projection) {
    const double time = setting.is_ground_state() ? *model.projection : 1 / setting.temperature;
    return {time, time, time};
  }
  return {first_time_of_the_vacuum(model, setting), first_time_of_the_ladder(model, setting),
          first_time(model.lattice(), sector_of_the_field(model), setting)};
}

double least_projection(const Model& model, const Setting& setting) {
  constexpr double kLeastShare = 0.25;
  return kLeastShare * kDecaysOfAPlaquette / gap_of_a_plaquette(model.lattice(), setting);
}

double longest_time(Group group, const Model& model, const Setting& setting) {
  const double first = first_times(model, setting)[group];
  if (group == kOfTheLadder && !takes_energies(model, setting)) return kMostGrowthOfTheLadder * first;
  const Sector sector = group == kOfTheField ? sector_of_the_field(model) : model.sector();
  const double affordable = kAffordableEvents / events_in_unit_time(model.lattice(), sector, setting);
  return std::min(std::max(affordable, kMostGrowth * first), kLongestPeriod / setting.unit());
}

// A ladder's steps have little overlap where gluons screen a charge, or where another string may take the place of the
// pair's. A difference of energies has no such trouble, but its noise grows with the volume.
bool takes_energies(const Model& model, const Setting& setting) {
  constexpr int kMostPlaquettes = 36;
  if (!setting.is_ground_state()) return false;
  return model.charge_spin > 1 ||
         (model.charges && (model.windings != 0 || model.lattice().plaquette_count() <= kMostPlaquettes));
}

double time_of_the_order_parameter(const Model& model, const Setting& setting) {
  const bool is_chosen = !setting.is_ground_state() || model.projection;
  return model.is_deformed() && !is_chosen ? time_across(model) : first_times(model, setting)[kOfTheVacuum];
}

}  // namespace dualym::hamiltonian
