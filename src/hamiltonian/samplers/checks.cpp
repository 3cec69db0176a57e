#include "dualym/hamiltonian/samplers/checks.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "dualym/hamiltonian/samplers/foam_sampler.hpp"
#include "dualym/hamiltonian/samplers/gap.hpp"
#include "dualym/hamiltonian/samplers/recipe.hpp"
#include "dualym/hamiltonian/samplers/scales.hpp"

namespace dualym::hamiltonian {
namespace {

constexpr Wording kExcitedStates{
    "excited-states", "excited states may still add {bias:.2g} to {name}, which is over its sigma of {sigma:.2g}"};
constexpr Wording kExcitedStatesUnknown{
    "unresolved-states", "this run is too short to show that excited states add under a sigma to {name}"};
constexpr Wording kPlanesOutOfReach{"homology",
                                    "planes that wrap the torus were seldom or never reached, and may move the energy "
                                    "by {energy:.1g}, which is over its sigma"};
constexpr Wording kCubesSeldom{"few-moves", "only {accepted} cube moves were accepted, too few for an error bar"};
constexpr Wording kPoorBridge{
    "poor-overlap",
    "the weights of two distances overlap too little: their bridge is {mean:.2g} +- {error:.2g} (3 sigma)"};

/// Changes of a parity that it takes to sample it.
constexpr std::int64_t kFewChanges = 50;

double time_of(const EnsembleSummary& ensemble) { return EnsemblePlan::parse(ensemble.definition).time; }

/// A bias of one result: as measured, and with what it rests on moved by a sigma towards less and two towards more.
struct Residue {
  std::string name;
  double sigma;
  double least;
  double most;
};

/// One state adds A q, A q^2 and A q^4 at 4 T, 2 T and T. A band of states falls more slowly, by up to this factor.
Residue residue_of(const std::string& name, const Estimate& value, const Estimate& twice, const Estimate& four_times) {
  constexpr double kOfABand = 3;
  const auto extrapolated = [&](double excess) {
    const double fall = excess / std::abs(four_times.mean);
    return excess > 0 ? excess * std::min(1.0, kOfABand * fall * fall) : 0;
  };
  const double excess = std::abs(twice.mean);
  const bool never_warms = std::abs(four_times.mean) < four_times.error() && excess < twice.error();
  if (never_warms) return {name, value.sigma, 0, 0};
  return {name, value.sigma, extrapolated(excess - 2 * twice.sigma), extrapolated(excess + twice.sigma)};
}

/// If the excited states have the weight w at T, they have at least its root at 2 T.
Residue residue_of_potential(const Point& point, int r) {
  const Estimate& excess = point.values("potential_excess")[r - 1];
  const double time = time_of(point.ensembles.at(pair_ensemble(r, false)));
  const auto bound = [&](double own) { return own > 0 ? std::min(own, time * own * own / 4) : 0; };
  return {fmt::format("potential:{}", r), point.values("potential")[r - 1].sigma, bound(excess.mean - 2 * excess.sigma),
          bound(excess.mean + excess.sigma)};
}

/// True if it is sure to be over a sigma. If it only may be, the warm ensembles have to run on.
bool judge(const Residue& residue, double time, const std::vector<std::string>& warm, Point& point) {
  if (!(residue.most > residue.sigma)) return false;
  const bool is_known = residue.least > residue.sigma || residue.most < 1.5 * residue.least;
  if (!is_known) {
    for (const std::string& name : warm) {
      Findings& findings = point.ensembles.at(name).findings;
      if (!has_code(findings, kExcitedStatesUnknown))
        findings.push_back({kExcitedStatesUnknown, {{"name", residue.name}}, 1.5});
    }
    return false;
  }
  point.findings.push_back({.kind = kExcitedStates,
                            .fields = {{"bias", residue.most}, {"name", residue.name}, {"sigma", residue.sigma}},
                            .instead = {{"projection", fmt::format("{:.3g}", 1.5 * time)}}});
  return true;
}

void check_ground_state(const Model& model, Point& point) {
  const std::vector<Estimate>& excess = point.values("thermal_excess");
  for (std::size_t k = 0; k < kWarmObservables.size(); ++k) {
    const std::string& name = kWarmObservables[k];
    const Residue residue = residue_of(name, point[name], excess[k], excess[kWarmObservables.size() + k]);
    if (judge(residue, time_of(point.vacuum()), {kWarmEnsembles.begin(), kWarmEnsembles.end()}, point)) break;
  }
  std::vector<std::string> warm{pair_ensemble(0, true)};
  for (int r = 1; r <= model.polyakov; ++r) {
    warm.push_back(pair_ensemble(r, true));
    if (judge(residue_of_potential(point, r), time_of(point.ensembles.at(pair_ensemble(r, false))), warm, point)) break;
  }
}

void check_planes(const Model& model, const Setting& setting, Point& point) {
  EnsembleSummary& vacuum = point.ensembles.at(kVacuum);
  const std::int64_t accepted = times_accepted(vacuum.moves, "plane");
  const double energy = energy_of_planes(model.shape, setting, point["plaquette"].mean);
  if (accepted >= kFewChanges || !(energy > point["energy"].sigma)) return;
  // Where some are accepted, a longer run has enough.
  vacuum.findings.push_back({kPlanesOutOfReach, {{"energy", energy}}, accepted > 0 ? 2.0 : 0.0});
}

void check_cubes(const Model& model, const Setting& setting, Point& point) {
  EnsembleSummary& vacuum = point.ensembles.at(kVacuum);
  const std::int64_t accepted = times_accepted(vacuum.moves, "cube");
  const double energy = model.shape.plaquettes() / setting.g2 * 8 * std::pow(point["plaquette"].mean, 6);
  if (model.shape.dimensions == 3 && accepted < kFewChanges && energy > point["energy"].sigma)
    vacuum.findings.push_back({kCubesSeldom, {{"accepted", accepted}}, 2});
}

}  // namespace

void check_bridges(const EnsembleEvidence& evidence, Findings& findings) {
  constexpr double kRough = 0.1;  // beyond this relative sigma, a logarithm is not to be trusted
  if (evidence.sample.schema->find("bridge") == nullptr) return;
  for (const Estimate& bridge : evidence["bridge"]) {
    if (bridge.sigma > kRough * bridge.mean)
      return findings.push_back({kPoorBridge, {{"mean", bridge.mean}, {"error", bridge.error()}}, 2});
  }
}

void check_results(const Model& model, Point& point) {
  const Setting setting(point.couplings);
  check_planes(model, setting, point);
  check_cubes(model, setting, point);
  if (!setting.is_ground_state()) return;
  check_ground_state(model, point);
  if (model.gap) check_gap(model.shape, point);
}

}  // namespace dualym::hamiltonian
