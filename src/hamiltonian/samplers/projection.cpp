#include "dualym/hamiltonian/samplers/projection.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <numbers>
#include <string>
#include <vector>

#include "dualym/engine/statistics/eigenproblem.hpp"
#include "dualym/engine/support/limits.hpp"
#include "dualym/hamiltonian/samplers/scales.hpp"
#include "dualym/hamiltonian/space/site_table.hpp"

namespace dualym::hamiltonian {
namespace {

// A first time is so many decay times of a guessed gap. One plaquette's gap is above the lattice's, and so gets more.
constexpr double kDecaysOfAPlaquette = 14;
constexpr double kDecaysOfAString = 10;
/// A free energy is off by only T times the excited states' weight, so the ladder needs this share of the time.
constexpr double kShareOfTheLadder = 0.7;
/// K's correlator is measured up to 1.5, and must not feel its image round the circle there.
constexpr double kLeastForTheCorrelator = 4;

/// In the foam's own time. A tick is then still far shorter than the life of a bubble.
constexpr double kLongestPeriod = 1e13;

constexpr double kMostGrowthOfTheLadder = 4;
/// A foam may grow to this many events, or else to this many times its first length.
constexpr double kAffordableEvents = 1e4;
constexpr double kMostGrowth = 8;

/// That of a lattice of one plaquette, at the same cut-off.
double gap_of_a_plaquette(const Setting& setting) {
  std::vector<double> electric;
  for (int two_j = 0; two_j <= setting.top; ++two_j) electric.push_back(4 * casimir(two_j));
  const std::vector<double> levels = tridiagonal_eigenvalues(electric, -setting.x());
  return setting.unit() * (levels[1] - levels[0]);
}

/// A pair of kinks costs 3 g^2 / 4 at strong coupling, and their hopping takes that away near g^2 = 2.3.
double energy_of_two_kinks(const Setting& setting) { return std::max(0.0, 0.75 * setting.g2 - 4 / setting.g2); }

/// Of a straight string of this many links between fixed ends: its kinks, and the lowest mode of a rough string.
double gap_of_a_straight_string(const Setting& setting, int length) {
  constexpr double kFastestKink = 1.5;  // above the lowest cut-off
  const double speed = std::min(2 / setting.g2, setting.top == 1 ? kInfinity : kFastestKink);
  return energy_of_two_kinks(setting) + std::numbers::pi * speed / (length + 1);
}

/// It moves sideways as a whole. At strong coupling its places differ in the second order of x, if at all.
double gap_of_a_free_string(const Shape& shape, const Sector& sector, const Setting& setting) {
  const double sideways = energy_of_two_kinks(setting) + 2 * hopping_of_the_string(shape, sector, setting);
  return std::min(sideways, gap_of_a_straight_string(setting, sector.length(shape) / 2)) *
         std::min(1.0, setting.x() * setting.x());
}

double gap_of_the_string(const Shape& shape, const Sector& sector, const Setting& setting) {
  if (sector.has_a_free_string()) return gap_of_a_free_string(shape, sector, setting);
  const int length = sector.length(shape);
  // With corners, many strings have the least length, and only their hopping parts them.
  const double of_corners = sector.has_corners() ? std::numbers::pi / (setting.g2 * (length + 1)) : kInfinity;
  return std::min(of_corners, gap_of_a_straight_string(setting, length));
}

double time_to_decay(const Shape& shape, const Sector& sector, const Setting& setting) {
  const double of_a_string = sector.has_a_string() ? kDecaysOfAString / gap_of_the_string(shape, sector, setting) : 0;
  return std::max(kDecaysOfAPlaquette / gap_of_a_plaquette(setting), of_a_string);
}

/// At strong coupling a shorter foam is mostly empty, and so tells nothing of the plaquette.
double time_for_some_events(const Shape& shape, const Sector& sector, const Setting& setting) {
  constexpr double kEvents = 16;
  return std::min(kEvents, 2.0 * shape.plaquettes()) / events_in_unit_time(shape, sector, setting);
}

double first_time(const Shape& shape, const Sector& sector, const Setting& setting) {
  return tidy_time(std::max(time_to_decay(shape, sector, setting), time_for_some_events(shape, sector, setting)));
}

double first_time_of_the_ladder(const Model& model, const Setting& setting) {
  const double longest = time_to_decay(model.shape, with_pair(model.sector, model.shape, model.polyakov), setting);
  const double time = kShareOfTheLadder * std::max(longest, time_to_decay(model.shape, model.sector, setting));
  return tidy_time(std::min(time, kLongestLadder / kMostGrowthOfTheLadder / setting.unit()));
}

}  // namespace

double tidy_time(double time) { return std::stod(fmt::format("{:.2g}", time)); }

Times first_times(const Model& model, const Setting& setting) {
  if (!setting.is_ground_state() || model.projection) {
    const double time = setting.is_ground_state() ? *model.projection : 1 / setting.temperature;
    return {time, time, time};
  }
  return {std::max(first_time(model.shape, model.sector, setting), model.gap ? kLeastForTheCorrelator : 0),
          first_time_of_the_ladder(model, setting), first_time(model.shape, model.sector_of_the_field(), setting)};
}

double longest_time(Group group, const Model& model, const Setting& setting) {
  const double first = first_times(model, setting)[group];
  if (group == kOfTheLadder) return kMostGrowthOfTheLadder * first;
  const Sector sector = group == kOfTheField ? model.sector_of_the_field() : model.sector;
  const double affordable = kAffordableEvents / events_in_unit_time(model.shape, sector, setting);
  return std::min(std::max(affordable, kMostGrowth * first), kLongestPeriod / setting.unit());
}

}  // namespace dualym::hamiltonian
