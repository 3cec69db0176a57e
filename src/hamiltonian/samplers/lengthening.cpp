#include "dualym/hamiltonian/samplers/lengthening.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <utility>
#include <vector>

#include "dualym/engine/statistics/rules.hpp"
#include "dualym/engine/support/limits.hpp"
#include "dualym/hamiltonian/samplers/bulk_sampler.hpp"
#include "dualym/hamiltonian/samplers/ensemble_plan.hpp"
#include "dualym/hamiltonian/samplers/pair_sampler.hpp"
#include "dualym/hamiltonian/samplers/recipe.hpp"
#include "dualym/hamiltonian/samplers/residues.hpp"

namespace dualym::hamiltonian {
namespace {

constexpr Wording kExcitedStates{
    "excited-states", "excited states may still add {bias:.2g} to {name}, which is over its sigma of {sigma:.2g}"};
constexpr Wording kExcitedStatesOfALadder{
    "excited-states",
    "excited states may still add {bias:.2g} to {name}, which is over its sigma of {sigma:.2g}, and one --projection "
    "cannot suit both the ladder and the vacuum; take the difference of the energies of two runs, one with --charges"};
constexpr Wording kExcitedStatesUnbounded{
    "excited-states",
    "the projection {time:g} is so short that excited states hardly decay in it, so the run cannot tell what they add"};
constexpr Wording kExcitedStatesUnknown{
    "unresolved-states", "this run is too short to show that excited states add under a sigma to {name}"};

/// A run that cannot tell yet asks for this many times its sweeps.
constexpr double kGrowthToResolve = 1.5;
/// A longer time aims at this share of a sigma, so that one step is mostly enough.
constexpr double kAimedShare = 0.2;
/// With fewer decays, a mode still counts as hot.
constexpr double kLeastDecays = 10;
/// Times grow by powers of this, so that runs with other seeds mostly end with the same.
constexpr double kStep = std::numbers::sqrt2;
constexpr double kLeastSign = 0.1;

Fields fields_of(const Residue& residue) {
  return {{"bias", residue.most}, {"name", residue.name}, {"sigma", residue.sigma}};
}

std::pair<std::string, std::string> with_projection(double time) {
  return {"projection", fmt::format("{:.3g}", std::min(time, Model::kLongestProjection))};
}

void warn_of(const Residue& residue, const Model& model, Point& point) {
  const Times times = times_at(model, point);
  const double longer = times[residue.group] * growth_of_the_time(residue, residue.sigma);
  const double suggested = std::max(longer, times[kOfTheVacuum]);
  const Setting setting = model.at(point.couplings);
  if (residue.group == kOfTheLadder && !takes_energies(model, setting) && suggested * setting.unit() > kLongestLadder)
    return point.findings.push_back({kExcitedStatesOfALadder, fields_of(residue)});
  point.findings.push_back(excited_states(residue, suggested));
}

Group group_of(const std::string& ensemble) {
  if (ensemble == BulkSampler::kField || ensemble == BulkSampler::kWarmField) return kOfTheField;
  return ensemble == kVacuum || std::ranges::count(kWarmEnsembles, ensemble) > 0 ? kOfTheVacuum : kOfTheLadder;
}

/// The logarithm of the sign grows as the time.
double most_growth(Group group, const Model& model, const Point& point) {
  double most = longest_time(group, model, model.at(point.couplings)) / times_at(model, point)[group];
  for (const auto& [name, ensemble] : point.ensembles) {
    if (group_of(name) == group && ensemble.sign.mean < 1)
      most = std::min(most, ensemble.sign.mean > 0 ? std::log(kLeastSign) / std::log(ensemble.sign.mean) : 0);
  }
  return most;
}

/// The decays are known only roughly. Where the sign falls, a time that is too long costs far more than a further step.
double longest_step(Group group, const Point& point) {
  constexpr double kFallingSign = 0.99;
  constexpr double kCarefulStep = 2;
  const bool sign_falls = std::ranges::any_of(point.ensembles, [&](const auto& named) {
    return group_of(named.first) == group && named.second.sign.mean < kFallingSign;
  });
  return sign_falls ? kCarefulStep : kInfinity;
}

/// 1 if it needs none, or if what it can afford falls far short.
double affordable_growth(const Residue& residue, const Model& model, const Point& point, double shrinking) {
  constexpr double kRounding = 1.05;  // of times to two digits
  constexpr double kFarShort = 3;
  const double size = residue.sigma / shrinking;
  if (!residue.is_surely_over(size) || !can_be_judged(residue, point)) return 1;
  const double most = kRounding * most_growth(residue.group, model, point);
  if (most < kStep || growth_of_the_time(residue, residue.sigma) > kFarShort * most) return 1;
  const double most_in_steps = std::pow(kStep, std::floor(std::log(most) / std::log(kStep)));
  return std::min({growth_of_the_time(residue, size), most_in_steps, longest_step(residue.group, point)});
}

Ensemble pooled(const Ensemble& first, const Ensemble& second) {
  const EnsemblePlan one = EnsemblePlan::parse(first.definition);
  const EnsemblePlan other = EnsemblePlan::parse(second.definition);
  if (first.family == PairSampler::kFamily && one.time != other.time) return one.time > other.time ? first : second;
  Ensemble both = one.time < other.time ? first : second;
  both.definition =
      EnsemblePlan{std::min(one.time, other.time), one.distance, std::min(one.revision, other.revision), one.missing}
          .text();
  return both;
}

double time_of_the_ladder(const Recipe& recipe) {
  double longest = 0;
  for (const Ensemble& rung : recipe.ensembles) {
    if (rung.family == PairSampler::kFamily) longest = std::max(longest, EnsemblePlan::parse(rung.definition).time);
  }
  return longest;
}

}  // namespace

double growth_of_the_time(const Residue& residue, double size) {
  const double wanted = std::max(kLeastDecays, residue.decays + std::log(residue.most / (kAimedShare * size)));
  return std::pow(kStep, std::fmax(1, std::ceil(std::log(wanted / residue.decays) / std::log(kStep))));
}

bool can_be_judged(const Residue& residue, const Point& point) {
  return std::ranges::none_of(residue.noisiest, [&](const std::string& name) {
    return has_code(point.ensembles.at(name).findings, rules::SHORT_RUN);
  });
}

void ask_to_run_on(const Residue& residue, Point& point) {
  for (const std::string& name : residue.noisiest) {
    Findings& findings = point.ensembles.at(name).findings;
    if (!has_code(findings, kExcitedStatesUnknown))
      findings.push_back({kExcitedStatesUnknown, {{"name", residue.name}}, kGrowthToResolve});
  }
}

Finding excited_states(const Residue& residue, double better_time) {
  return {.kind = kExcitedStates, .fields = fields_of(residue), .instead = {with_projection(better_time)}};
}

Finding unbounded_excited_states(double time, double better_time) {
  return {.kind = kExcitedStatesUnbounded, .fields = {{"time", time}}, .instead = {with_projection(better_time)}};
}

// Once a group is sure to be biased, no other result of it is worth waiting for.
void check_projection(const Model& model, Point& point) {
  const Setting setting = model.at(point.couplings);
  if (setting.is_ground_state() && model.projection && *model.projection < least_projection(model, setting))
    return point.findings.push_back(
        unbounded_excited_states(*model.projection, first_time_of_the_vacuum(model, setting)));
  const std::vector<Residue> residues = residues_at(model, point);
  std::array<bool, kGroups> warned{};
  for (const Residue& residue : residues) {
    if (residue.is_surely_over(residue.sigma) && !std::exchange(warned[residue.group], true))
      warn_of(residue, model, point);
  }
  for (const Residue& residue : residues) {
    if (!warned[residue.group] && residue.most > residue.sigma) ask_to_run_on(residue, point);
  }
}

std::optional<BetterRecipe> lengthened_recipe(const Model& model, const Point& point, double shrinking) {
  if (model.projection || EnsemblePlan::parse(point.vacuum().definition).revision == 1) return {};
  Residue worst;
  double growth = 1;
  for (const Residue& residue : residues_at(model, point)) {
    if (const double own = affordable_growth(residue, model, point, shrinking); own > growth) {
      worst = residue;
      growth = own;
    }
  }
  if (growth == 1) return {};
  Times times = times_at(model, point);
  const double before = std::exchange(times[worst.group], tidy_time(growth * times[worst.group]));
  return BetterRecipe{
      sampled_recipe(model, model.at(point.couplings), times),
      fmt::format("excited states may add {:.2g} to {}, so its chains start again with the projection {} for {}",
                  worst.most, worst.name, times[worst.group], before),
      growth};
}

Recipe pool_of(const Recipe& first, const Recipe& second) {
  Recipe both{first.ensembles,
              time_of_the_ladder(second) > time_of_the_ladder(first) ? second.formulas : first.formulas};
  for (const Ensemble& other : second.ensembles) {
    const auto own = std::ranges::find(both.ensembles, other.name, &Ensemble::name);
    if (own == both.ensembles.end()) {
      both.ensembles.push_back(other);
    } else {
      *own = pooled(*own, other);
    }
  }
  return both;
}

bool is_pooled_in(const Ensemble& pooled, const std::string& definition) {
  return pooled.family != PairSampler::kFamily ||
         EnsemblePlan::parse(definition).time == EnsemblePlan::parse(pooled.definition).time;
}

}  // namespace dualym::hamiltonian
