#include "dualym/hamiltonian/samplers/checks.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "dualym/engine/chain/target_status.hpp"
#include "dualym/engine/statistics/rules.hpp"
#include "dualym/engine/support/limits.hpp"
#include "dualym/hamiltonian/moves/string_move.hpp"
#include "dualym/hamiltonian/samplers/bulk_sampler.hpp"
#include "dualym/hamiltonian/samplers/ensemble_plan.hpp"
#include "dualym/hamiltonian/samplers/first_revision.hpp"
#include "dualym/hamiltonian/samplers/hidden_loop_check.hpp"
#include "dualym/hamiltonian/samplers/lengthening.hpp"
#include "dualym/hamiltonian/samplers/missed.hpp"
#include "dualym/hamiltonian/samplers/pair_sampler.hpp"
#include "dualym/hamiltonian/samplers/recipe.hpp"
#include "dualym/hamiltonian/samplers/scales.hpp"
#include "dualym/hamiltonian/samplers/spectrum/dispersion.hpp"
#include "dualym/hamiltonian/samplers/spectrum/gap.hpp"
#include "dualym/hamiltonian/space/long_string.hpp"
#include "dualym/hamiltonian/space/pairs.hpp"
#include "dualym/hamiltonian/space/starts.hpp"

namespace dualym::hamiltonian {
namespace {

constexpr Wording kPlanesOutOfReach{"homology",
                                    "planes that wrap the torus were seldom or never reached, and may move the energy "
                                    "by {energy:.1g}, which is over its sigma"};
constexpr Wording kSeldomAccepted{"few-moves", "only {accepted} {move} moves were accepted, too few for an error bar"};
constexpr Wording kPoorBridge{
    "poor-overlap",
    "the weights of two distances overlap too little: their bridge is {mean:.2g} +- {error:.2g} (3 sigma)"};
constexpr Wording kNoBridge{
    "poor-overlap",
    "no foam of one distance had any weight at the next; take the difference of the energies of "
    "two runs, one with --charges"};
constexpr Wording kConstantBridge{
    "few-events",
    "the ratio of the weights of two distances never changed, so the error of the potential is not known"};
constexpr Wording kHopeless{"hopeless", "within the sweeps, the mean sign is {mean:.1g} +- {error:.1g} (3 sigma)"};
constexpr Wording kRoughSign{"few-events",
                             "the sign is known only to {percent:.0f}% (1 sigma), so a value may lie further off than "
                             "its sigma says"};
constexpr Wording kOneStart{
    "one-start",
    "the charges' flux can be laid in ways far apart, which a chain may never cross between, and every replica "
    "started from the same one"};
constexpr Wording kBrokenSymmetry{
    "broken-symmetry",
    "{name}:{entry} is {value:.3g}, but the entries that a symmetry makes equal to it have "
    "the mean {mean:.3g}, so the chains have not met every state"};

/// Changes of a parity that it takes to sample it.
constexpr std::int64_t kFewChanges = 50;
/// What a warning of length asks for, where it cannot tell how much is needed.
constexpr double kTwiceTheSweeps = 2;

double time_of(const EnsembleSummary& ensemble) { return EnsemblePlan::parse(ensemble.definition).time; }

void check_bridges(const EnsembleEvidence& evidence, Findings& findings) {
  constexpr double kRough = 0.1;  // beyond this relative sigma, a logarithm is not to be trusted
  for (const Estimate& bridge : evidence["bridge"]) {
    if (bridge.mean == 0) return findings.push_back({kNoBridge});
    if (bridge.sigma > kRough * bridge.mean)
      return findings.push_back({kPoorBridge, {{"mean", bridge.mean}, {"error", bridge.error()}}, kTwiceTheSweeps});
  }
}

/// Until the first event beside a link, every foam may give the same ratio. A symmetry may also keep that for good, so
/// a run does not wait for long.
void check_constant_bridges(const Model& model, const EnsembleEvidence& evidence, Findings& findings) {
  constexpr double kRounding = 1e-10;
  constexpr double kLongestWait = 1e5;
  const std::array<bool, 2> has_ways = PairSampler::has_ways(model, EnsemblePlan::parse(evidence.definition));
  for (std::size_t way = 0; way < has_ways.size(); ++way) {
    const Estimate& bridge = evidence["bridge"][way];
    if (!has_ways[way] || !(bridge.sigma < kRounding * bridge.mean)) continue;
    const double sweeps = total(whole_replicas(signed_series(evidence.sample.replicas, 0))).sweeps;
    return findings.push_back({kConstantBridge, {}, sweeps < kLongestWait ? kTwiceTheSweeps : 0});
  }
}

/// Some orders of a link's steps are reached by no other move.
void check_spin_moves(const Model& model, const EnsembleEvidence& evidence, Findings& findings) {
  const std::int64_t accepted = times_accepted(evidence.moves, "spins");
  if (model.at(evidence.couplings).top > 1 && accepted < kFewChanges)
    findings.push_back({kSeldomAccepted, {{"accepted", accepted}, {"move", "spins"}}, kTwiceTheSweeps});
}

// On a large lattice with no hope, the sign changes many times in a sweep. Its mean over all the steps then tells that
// in a time that does not grow with the lattice, while its mean over the sweeps' ends would take thousands of sweeps.
void check_hope(const EnsembleEvidence& evidence, Findings& findings) {
  constexpr double kFewestBlocks = 24;
  if (!has_code(findings, rules::NO_SIGNAL)) return;
  std::vector<RatioSeries> series =
      signed_series(evidence.sample.replicas, evidence.sample.schema->columns(BulkSampler::kRunningSign).first);
  for (RatioSeries& bins : series) {
    for (RatioSum& bin : bins) bin.bottom = bin.sweeps;
  }
  const RatioSum all = total(whole_replicas(series));
  const RatioSeries blocks = blocked(series, all.sweeps / kFewestBlocks / 2);
  const Estimate sign{all.ratio(), jackknife(blocks)};
  if (std::ssize(blocks) >= kFewestBlocks && std::max(std::abs(sign.mean), sign.error()) < kHopelessSign)
    findings.push_back({.kind = kHopeless, .fields = {{"mean", sign.mean}, {"error", sign.error()}}, .trapped = true});
}

// Every value is a ratio over the sign. Where that reads high, so does the value's precision, and the tails of its
// error are longer than a Gaussian's.
void check_rough_sign(const EnsembleEvidence& evidence, Findings& findings) {
  constexpr double kRoughest = 0.05;
  const double roughness = evidence.analysis.sign.sigma_blocks / evidence.analysis.sign.mean;
  if (evidence.analysis.sign_lost || !(roughness > kRoughest)) return;
  findings.push_back({kRoughSign, {{"percent", 100 * roughness}}, std::pow(roughness / kRoughest, 2)});
}

// Replicas that start apart would disagree. A rough flux, or a hot one, crosses by the moves of single plaquettes.
void check_starts(const Model& model, const EnsembleEvidence& evidence, Findings& findings) {
  const Setting setting = model.at(evidence.couplings);
  const EnsemblePlan plan = EnsemblePlan::parse(evidence.definition);
  const double period = setting.unit() * plan.time;
  const bool is_stiff =
      setting.x() <= StringMove::kDensestBubbles && model.lattice().mean_loop * period > kHighestAction;
  if (evidence.replica_numbers > 1 || !is_stiff) return;
  const double excess = model.excess_of_a_distant_start(sector_at(model, plan.distance, plan.missing), setting.top);
  if (excess <= margin_of_starts(setting.x(), period))
    findings.push_back({.kind = kOneStart, .instead = {{"replicas", "4"}}});
}

/// The sigma of a difference is taken as the sum of its terms', which holds however they are correlated.
std::optional<Finding> asymmetry_in(const std::vector<int>& orbit, const Observable& map,
                                    std::span<const Estimate> entries) {
  constexpr double kSigmas = 4.5;
  const auto size = static_cast<double>(orbit.size());
  double mean = 0;
  double mean_sigma = 0;
  for (const int member : orbit) {
    mean += entries[member].mean / size;
    mean_sigma += entries[member].sigma / size;
  }
  for (const int member : orbit) {
    const Estimate& own = entries[member];
    if (!(std::abs(own.mean - mean) > kSigmas * (own.sigma * (1 - 2 / size) + mean_sigma))) continue;
    return Finding{kBrokenSymmetry,
                   {{"name", map.name}, {"entry", map.labels(member).front()}, {"value", own.mean}, {"mean", mean}},
                   kTwiceTheSweeps};
  }
  return {};
}

void check_symmetries(const Model& model, const EnsembleEvidence& evidence, Findings& findings) {
  const int distance = EnsemblePlan::parse(evidence.definition).distance;
  const SymmetryOrbits& orbits = model.orbits_of(sector_at(model, distance));
  for (const auto& [name, partition] :
       {std::pair{"electric_map", &orbits.of_links}, {"plaquette_map", &orbits.of_plaquettes}}) {
    const Observable* map = evidence.sample.schema->find(name);
    if (map == nullptr) continue;
    for (const std::vector<int>& orbit : *partition) {
      if (const std::optional<Finding> found = asymmetry_in(orbit, *map, evidence[name]))
        return findings.push_back(*found);
    }
  }
}

void check_planes(const Model& model, const Setting& setting, Point& point) {
  EnsembleSummary& vacuum = point.ensembles.at(kVacuum);
  const std::int64_t accepted = times_accepted(vacuum.moves, "plane") + times_accepted(vacuum.moves, "belt");
  if (times_accepted(vacuum.moves, "cluster") >= kFewChanges && model.windings == 0) return;  // it twists any plane
  const double energy = energy_of_planes(model, setting, point["plaquette"].mean) +
                        energy_of_round_trips(model.lattice(), model.sector(), setting, time_of(vacuum));
  if (accepted >= kFewChanges || !(energy > point["energy"].sigma)) return;
  // Where some are accepted, a longer run has enough.
  vacuum.findings.push_back({kPlanesOutOfReach, {{"energy", energy}}, accepted > 0 ? kTwiceTheSweeps : 0});
}

int fewest_faces(const std::vector<Surface>& surfaces) {
  return surfaces.empty() ? 0 : static_cast<int>(std::ranges::min_element(surfaces, {}, &Surface::size)->size());
}

void check_cubes(const Model& model, const Setting& setting, Point& point) {
  EnsembleSummary& vacuum = point.ensembles.at(kVacuum);
  const std::int64_t accepted = times_accepted(vacuum.moves, "cube");
  const double energy =
      energy_of_cubes(model.lattice(), model.sector(), setting, point["plaquette"].mean, time_of(vacuum));
  if (accepted < kFewChanges && is_over_a_sigma(energy, fewest_faces(model.lattice().cubes), model, point))
    vacuum.findings.push_back({kSeldomAccepted, {{"accepted", accepted}, {"move", "cube"}}, kTwiceTheSweeps});
}

/// The step of a ladder has two ways. Where a charge pins the link in one, only the other varies, and then has the
/// error. What a constant way has not met is rarer than once in its sweeps.
void excuse_constant_bridges(Point& point) {
  constexpr double kMargin = 30;
  double sigma = kInfinity;
  for (const char* name : {"potential", "force"}) {
    if (point.find(name) == nullptr) continue;
    for (const Estimate& entry : point.values(name)) sigma = std::fmin(sigma, entry.sigma);
  }
  if (std::isinf(sigma)) return;
  for (auto& [name, ensemble] : point.ensembles) {
    if (sigma * time_of(ensemble) * static_cast<double>(ensemble.sweeps) > kMargin)
      std::erase_if(ensemble.findings, [](const Finding& one) { return one.kind.pattern == kConstantBridge.pattern; });
  }
}

/// Where the first revision could miss a mode. old_sampler.py is its counterpart, for the files that it wrote.
bool was_unsafe(const Model& model, const Setting& setting) {
  namespace limits = first_revision;
  const bool has_a_string = model.sector().has_a_string() || model.polyakov > 0 || model.flux_tube > 0;
  return (setting.g2 > limits::STRONG && (has_a_string || !setting.is_ground_state())) ||
         (setting.g2 > limits::STRONG_FOR_A_WINDING && model.windings != 0) ||
         setting.g2 * setting.temperature > limits::HOT || (setting.g2 < limits::WEAK && setting.top > 1);
}

/// A point that is added to such a run has today's moves, but lacks the measurements that guard a string.
void check_revision(const Model& model, const Setting& setting, Point& point) {
  const bool is_unguarded =
      setting.is_ground_state() && ((model.sector().has_a_string() && point.find(kPersistence) == nullptr) ||
                                    (model.flux_tube > 0 && point.find(kPersistenceOfTheField) == nullptr));
  const bool is_old = std::ranges::any_of(
      point.ensembles, [](const auto& named) { return EnsemblePlan::parse(named.second.definition).revision == 1; });
  if ((is_old || is_unguarded) && was_unsafe(model, setting))
    point.findings.push_back({.kind = first_revision::OLD_SAMPLER, .instead = {{"algorithm", "continuous-time"}}});
}

}  // namespace

void check_chains(const Model& model, const EnsembleEvidence& evidence, Findings& findings) {
  const Schema& schema = *evidence.sample.schema;
  if (schema.find(BulkSampler::kRunningSign) != nullptr) check_hope(evidence, findings);
  check_rough_sign(evidence, findings);
  check_starts(model, evidence, findings);
  check_spin_moves(model, evidence, findings);
  if (schema.find("bridge") != nullptr) {
    check_bridges(evidence, findings);
    check_constant_bridges(model, evidence, findings);
  }
  if (schema.find("electric_map") != nullptr) check_symmetries(model, evidence, findings);
}

void check_results(const Model& model, Point& point) {
  const Setting setting = model.at(point.couplings);
  check_revision(model, setting, point);
  check_planes(model, setting, point);
  check_cubes(model, setting, point);
  check_hidden_loops(model, point);
  excuse_constant_bridges(point);
  check_projection(model, point);
  if (model.gap && setting.is_ground_state()) check_gap(model, point);
  if (model.dispersion && setting.is_ground_state()) check_dispersion(model, point);
  if (const std::optional<Finding> string = long_string(model)) point.findings.push_back(*string);
}

}  // namespace dualym::hamiltonian
