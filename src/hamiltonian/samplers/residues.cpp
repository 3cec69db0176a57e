#include "dualym/hamiltonian/samplers/residues.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <iterator>

#include "dualym/engine/support/limits.hpp"
#include "dualym/hamiltonian/samplers/bulk_sampler.hpp"
#include "dualym/hamiltonian/samplers/ensemble_plan.hpp"
#include "dualym/hamiltonian/samplers/persistence.hpp"
#include "dualym/hamiltonian/samplers/recipe.hpp"
#include "dualym/hamiltonian/samplers/scales.hpp"

namespace dualym::hamiltonian {
namespace {

using Names = std::vector<std::string>;
using Residues = std::vector<Residue>;

/// Sets both bounds from a rising function of a measured value.
template <class Bound>
Residue bounded(Residue residue, double measured, double sigma, Bound bound) {
  residue.least = measured > 2 * sigma ? bound(measured - 2 * sigma) : 0;
  residue.most = measured + sigma > 0 ? bound(measured + sigma) : 0;
  return residue;
}

/// Of a difference between a warm value and a cold one.
Names noisier_side(const Estimate& difference, const Estimate& cold, const Names& cold_names, const Names& warm_names) {
  return difference.sigma > std::sqrt(2.0) * cold.sigma ? warm_names : cold_names;
}

Residue residue_of_a_mean(const std::string& name, const Estimate& value, const Estimate& twice,
                          const Estimate& four_times) {
  constexpr double kOfABand = 3;
  const Names warm{kWarmEnsembles.begin(), kWarmEnsembles.end()};
  const Residue residue{.name = name, .sigma = value.sigma, .noisiest = noisier_side(twice, value, {kVacuum}, warm)};
  const bool never_warms = std::abs(four_times.mean) < four_times.error() && std::abs(twice.mean) < twice.error();
  return never_warms ? residue : with_bounds_from_excesses(residue, twice, four_times, kOfABand);
}

/// Excited states of the weight q^2 at T lower the free energy by T ln(1 + q^2), and at 2 T by 2 T ln(1 + q) or more.
/// The difference is 2 q T while q is small, and the whole bias when q is 1. The bound lies above in between.
/// A difference of energies falls under the same bound, once its states have decayed a few times.
Residue residue_of_an_excess(Residue residue, const Estimate& excess, double time) {
  residue.decays = -2 * std::log(std::min(time * std::abs(excess.mean), std::log(2.0)) / 2);
  return bounded(residue, std::abs(excess.mean), excess.sigma, [&](double own) {
    const double two_q = time * own;
    return std::min(two_q, two_q * two_q * (0.25 + 2 * two_q)) / time;
  });
}

Residues residues_of_the_potential(const Model& model, const Point& point, double time) {
  Residues all;
  Names cold;
  Names warm;
  for (const Rung& rung : rungs_at(model, model.at(point.couplings))) {
    cold.push_back(ensemble_of(rung, false));
    warm.push_back(ensemble_of(rung, true));
    if (rung.missing > 0 || cold.size() == 1) continue;
    const Estimate& potential = point.values("potential")[all.size()];
    const Estimate& excess = point.values("potential_excess")[all.size()];
    const Residue residue{.group = kOfTheLadder,
                          .name = model.charges ? "potential" : fmt::format("potential:{}", rung.distance),
                          .sigma = potential.sigma,
                          .noisiest = noisier_side(excess, potential, cold, warm)};
    all.push_back(residue_of_an_excess(residue, excess, time));
  }
  return all;
}

/// The energy stands for all that rests on the field with no charges.
Residue residue_without_charges(const Point& point, double time) {
  const Estimate& excess = point[kExcessWithoutCharges];
  const Residue residue{.group = kOfTheField,
                        .name = "the energy with no charges",
                        .sigma = std::max(point["potential"].sigma, excess.sigma / 2),
                        .noisiest = {BulkSampler::kField, BulkSampler::kWarmField}};
  return residue_of_an_excess(residue, excess, time);
}

/// One kind of persistence, as measured over half of a group's time.
struct Persisting {
  Persisting(const Result& result, Persistence::Of of)
      : value(result.values[2 * of]), fall(result.values[2 * of + 1]) {}

  /// What a correlator of this value at half the period keeps of that at a quarter.
  [[nodiscard]] double kept(double own) const { return own / (own + std::max(0.0, fall.mean)); }

  /// One mode keeps 1 / cosh(decays / 8).
  [[nodiscard]] double decays() const { return 8 * std::acosh(1 + std::max(0.0, fall.mean + fall.sigma) / value.mean); }

  /// Whether some mode is nearly as warm as it can be, so that the thermal excess no longer sees it.
  [[nodiscard]] bool is_hot() const {
    constexpr double kLeastLinks = 0.05;
    constexpr double kLeastKept = 0.7;
    return value.mean > std::max(kLeastLinks, value.error()) && kept(value.mean) > kLeastKept;
  }

  Estimate value;
  Estimate fall;
};

double least_sigma(const std::vector<Estimate>& map) {
  double least = kInfinity;
  for (const Estimate& entry : map) least = std::fmin(least, entry.sigma);
  return least;
}

/// The persistence, times the square of what it keeps, is about the length times the weight of the excited states. That
/// weight at T is the square of the one at 2 T. A hot mode may be a mere mirror image, so then only orbits count.
Residue residue_of_a_map(Residue residue, const Result& persistence, int length) {
  constexpr double kUnseenByOrbits = 4;  // they feel the states that lack the symmetry only in part
  const Persisting links(persistence, Persistence::kLinks);
  const Persisting own = links.is_hot() ? Persisting(persistence, Persistence::kOrbits) : links;
  residue = bounded(residue, own.value.mean, own.value.sigma, [&](double value) {
    return std::pow(value * std::pow(own.kept(value), 2) / length, 2) * (links.is_hot() ? kUnseenByOrbits : 1);
  });
  residue.decays = std::fmax(own.decays(), -std::log(residue.most));
  return residue;
}

/// Each hot mode holds up to T / 2. The energy of a free string's is at most its band's, of the order x^length. So W
/// and K, which follow from the energy's slope in x, are off by up to that many times as much.
Residues residues_of_hot_modes(const Model& model, const Point& point, double time) {
  const Persisting links(*point.find(kPersistence), Persistence::kLinks);
  if (!links.is_hot()) return {};
  const Setting setting = model.at(point.couplings);
  const Lattice& lattice = model.lattice();
  const Sector& sector = model.sector();
  const double hopping = hopping_of_the_string(lattice, sector, setting);
  const double band = sector.has_a_free_string() ? 2 * hopping : kInfinity;
  const double energy = (lattice.dimensions() - 1) * std::min(0.5 / time, band);
  const double slope = faces_to_cross(lattice, sector) * energy / setting.unit();
  const auto residue = [&](const char* name, double bias) {
    return Residue{.name = name,
                   .sigma = point[name].sigma,
                   .least = bias,
                   .most = bias,
                   .decays = std::min(links.decays(), 2 * band * time),
                   .noisiest = {kWarmEnsembles.front()}};
  };
  return {residue("energy", energy), residue("plaquette", slope / (2 * setting.x() * lattice.plaquette_count())),
          residue("electric", slope / lattice.link_count())};
}

Residues residues_of_the_vacuum(const Model& model, const Point& point, double time) {
  Residues all;
  const std::vector<Estimate>& excess = point.values("thermal_excess");
  for (std::size_t k = 0; k < kWarmObservables.size(); ++k) {
    const std::string& name = kWarmObservables[k];
    all.push_back(residue_of_a_mean(name, point[name], excess[k], excess[kWarmObservables.size() + k]));
  }
  const Result* persistence = point.find(kPersistence);
  if (persistence == nullptr) return all;
  std::ranges::copy(residues_of_hot_modes(model, point, time), std::back_inserter(all));
  if (model.has_maps()) {
    const Residue map{.name = "electric_map",
                      .sigma = least_sigma(point.values("electric_map")),
                      .noisiest = {kWarmEnsembles.front()}};
    all.push_back(residue_of_a_map(map, *persistence, model.sector().length()));
  }
  return all;
}

}  // namespace

Residue with_bounds_from_excesses(Residue residue, const Estimate& twice, const Estimate& four_times, double slower) {
  constexpr double kSlowestFall = 2.0 / 3;  // of a state that hardly decays at all
  const double excess = std::abs(twice.mean);
  const auto fall = [&](double own) { return own / std::abs(four_times.mean); };
  residue.decays = -4 * std::log(std::min(fall(excess), kSlowestFall));
  return bounded(residue, excess, twice.sigma,
                 [&](double own) { return own * std::min(1.0, slower * fall(own) * fall(own)); });
}

Times times_at(const Model& model, const Point& point) {
  const std::vector<Rung> rungs = rungs_at(model, model.at(point.couplings));
  const std::array<std::string, kGroups> coldest{kVacuum, rungs.empty() ? "" : ensemble_of(rungs.front(), false),
                                                 BulkSampler::kField};
  Times times = first_times(model, model.at(point.couplings));
  for (std::size_t group = 0; group < times.size(); ++group) {
    if (const auto found = point.ensembles.find(coldest[group]); found != point.ensembles.end())
      times[group] = EnsemblePlan::parse(found->second.definition).time;
  }
  return times;
}

Residues residues_at(const Model& model, const Point& point) {
  if (!model.at(point.couplings).is_ground_state()) return {};
  const Times times = times_at(model, point);
  Residues all = residues_of_the_vacuum(model, point, times[kOfTheVacuum]);
  if (point.find("potential_excess") != nullptr)
    std::ranges::copy(residues_of_the_potential(model, point, times[kOfTheLadder]), std::back_inserter(all));
  if (point.find(kExcessWithoutCharges) != nullptr) all.push_back(residue_without_charges(point, times[kOfTheField]));
  if (const Result* persistence = point.find(kPersistenceOfTheField)) {
    const Residue map{.group = kOfTheField,
                      .name = "flux_tube",
                      .sigma = least_sigma(point.values("flux_tube")),
                      .noisiest = {BulkSampler::kWarmField}};
    all.push_back(residue_of_a_map(map, *persistence, sector_of_the_field(model).length()));
  }
  return all;
}

}  // namespace dualym::hamiltonian
