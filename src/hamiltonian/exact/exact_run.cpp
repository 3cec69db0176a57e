#include "dualym/hamiltonian/exact/exact_run.hpp"

#include <spdlog/fmt/fmt.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <cmath>
#include <exception>
#include <iterator>
#include <map>
#include <new>
#include <optional>
#include <string>
#include <utility>

#include "dualym/engine/options/theory.hpp"
#include "dualym/engine/parallel/memory.hpp"
#include "dualym/engine/statistics/formulas.hpp"
#include "dualym/engine/support/clock.hpp"
#include "dualym/hamiltonian/exact/solver.hpp"
#include "dualym/hamiltonian/space/long_string.hpp"
#include "dualym/hamiltonian/space/observables.hpp"
#include "dualym/hamiltonian/space/pairs.hpp"

namespace dualym::hamiltonian {
namespace {

constexpr Wording kDegenerate{
    "degenerate",
    "{where}the lowest {levels} levels are equal, or lie in steps under {resolution:.1e}, which "
    "cannot be resolved; the values are their means, as in the limit of a low temperature"};
constexpr Wording kNoGap{"no-gap", "K reaches no level above the ground state, so there is no gap"};
constexpr Wording kFaintLevel{"faint-level",
                              "K seems also to reach a level near {level:.4g}, too faintly to be told from rounding; "
                              "the gap is the lowest that it surely reaches"};
constexpr Wording kHiddenLevels{
    "faint-level",
    "the string has several shortest ways, whose levels lie far under this gap; K may reach "
    "some of them, too faintly to be seen"};
constexpr Wording kFailed{"failed", "{where}no solution was found, so its values are left out: {cause}"};

/// All that has been found at one point.
struct Solution {
  std::map<int, ExactValues> by_distance;
  double states = 0;
  Findings findings;
  double cpu_seconds = 0;
};

/// Any entries that were not found are undefined.
Formula constants(std::vector<double> values, std::size_t entries) {
  values.resize(entries, kUndefined);
  return Formula::list({values.begin(), values.end()});
}

/// The spins above this cut-off have no share.
Formula spin_shares(const Model& model, std::vector<double> shares) {
  if (!shares.empty()) shares.resize(model.highest_top + 1);
  return constants(shares, model.highest_top + 1);
}

void define_local_values(const Model& model, const Lattice& lattice, const ExactValues& values, FormulaSheet& sheet) {
  const std::vector<double>& map = values.spins.electric_map;
  double electric = map.empty() ? kUndefined : 0;
  for (std::size_t link = 0; link < map.size(); ++link) electric += lattice.links[link].factor * map[link];
  sheet.define("electric", electric / static_cast<double>(lattice.links.size()));
  sheet.define("energy", values.energy);
  sheet.define("energy_density", values.energy / lattice.plaquette_count());
  sheet.define("plaquette", values.plaquette);
  sheet.define("spin_distribution", spin_shares(model, values.spins.distribution));
  sheet.define("electric_map", constants(map, lattice.links.size()));
  sheet.define("plaquette_map", constants(values.plaquette_map, model.has_maps() ? lattice.plaquettes.size() : 0));
  sheet.define("heat_capacity", values.heat_capacity);
  sheet.define("free_energy", values.free_energy);
  sheet.define("gap", values.gap);
  sheet.define("electric_correlator", constants(values.correlator, model.gap ? kCorrelatorTimes : 0));
}

void define_pairs(const Model& model, const Solution& solution, FormulaSheet& sheet) {
  const auto at = [&](int distance) {
    const auto found = solution.by_distance.find(distance);
    return found == solution.by_distance.end() ? ExactValues{} : found->second;
  };
  const ExactValues without = at(model.charges ? kNoCharges : kOwnSector);
  std::vector<double> potential;
  for (const int distance : distances_of_the_potential(model))
    potential.push_back(at(distance).free_energy - without.free_energy);
  define_potential(model, constants(potential, potential.size()), sheet);
  if (!other_side_of_the_tube(model)) return;
  const auto field = [&](const ExactValues& values) {
    return constants(values.spins.electric_map, model.lattice().links.size());
  };
  const ExactValues with = at(model.charges ? kOwnSector : model.flux_tube);
  sheet.define("flux_tube_total", sum(sheet.define("flux_tube", field(with) - field(without))));
}

std::string exact_formulas(const Model& model, const Lattice& lattice, const Solution& solution) {
  FormulaSheet sheet;
  const ExactValues& own = solution.by_distance.at(0);
  define_local_values(model, lattice, own, sheet);
  sheet.define(kSign, 1);
  sheet.define(kStates, solution.states);
  define_shifts(model, sheet);

  define_pairs(model, solution, sheet);
  return sheet.text();
}

Design exact_design(const Model& model) {
  Design design{{{.name = kVacuum, .schema = {{{"nothing", "is sampled", {}, Role::kIngredient}}}}},
                local_observables(model)};
  design.derived.push_back({"free_energy", "-T ln Tr exp(-H / T)"});
  std::ranges::copy(further_results(model), std::back_inserter(design.derived));
  design.derived.push_back({kSign, "is 1, as nothing is sampled", {}, Role::kDiagnostic});
  design.derived.push_back({kStates, "of the sector", {}, Role::kDiagnostic});
  return design;
}

Field place_of(const PlannedSector& plan) {
  return {"where", plan.distance == kOwnSector ? "" : plan.pair_in_words() + ", "};
}

/// The places of a free string are all alike, unless it has both an edge and an inside to choose from.
bool has_unequal_ways(const Model& model) {
  const Sector& sector = model.sector();
  if (!sector.has_a_free_string()) return sector.has_corners || sector.has_bends;
  const Shape box = model.box();
  for (int mu = 0; mu < box.dimensions; ++mu) {
    if (!box.periodic[mu] && box.extents[mu] > 2) return true;
  }
  return false;
}

bool may_hide_levels(const Model& model, const Setting& setting, double gap) {
  constexpr double kStrongCoupling = 0.1;  // of x
  return has_unequal_ways(model) && setting.x() < kStrongCoupling && gap > setting.unit();
}

/// The potential takes only the energy of a pair's sector, to which equal levels make no difference.
void warn_of(const ExactValues& values, const Model& model, const Setting& setting, const PlannedSector& plan,
             Findings& findings) {
  const bool own_sector = plan.distance == 0;
  if (values.ground_levels > 1 && (own_sector || plan.distance == other_side_of_the_tube(model)))
    findings.push_back(
        {kDegenerate, {place_of(plan), {"levels", values.ground_levels}, {"resolution", values.resolution}}});
  if (own_sector && model.gap && setting.is_ground_state() && std::isnan(values.gap)) findings.push_back({kNoGap});
  if (!std::isnan(values.faint_level)) {
    findings.push_back({kFaintLevel, {{"level", values.faint_level}}});
  } else if (may_hide_levels(model, setting, values.gap)) {
    findings.push_back({kHiddenLevels});
  }
}

/// Solves sectors one after another, each at all the points of its cut-off.
class Scan {
 public:
  Scan(const Settings& settings, double memory)
      : settings_(settings), model_(model_of(settings.model)), lattice_(model_.lattice()), memory_(memory) {
    for (const Couplings& point : settings.points()) solutions_[point];
  }

  void solve(const PlannedSector& plan) {
    spdlog::info("solving {}", plan.describe());
    solver_.reset();
    std::size_t number = 0;
    for (auto& [point, solution] : solutions_) {
      ++number;
      if (model_.at(point).top != plan.top) continue;
      heartbeat_.begin_task(fmt::format("{} (point {} of {})", point_name(settings_.theory->couplings, point), number,
                                        solutions_.size()));
      const double start = cpu_seconds();
      solution.by_distance[plan.distance] = values_or_warning(plan, model_.at(point), solution.findings);
      solution.cpu_seconds += cpu_seconds() - start;
      if (plan.distance == 0) solution.states = plan.size.states;
    }
  }

  [[nodiscard]] RunRecord record() const {
    RunRecord run{.theory = settings_.theory,
                  .model = settings_.model,
                  .algorithm = kExactAlgorithm,
                  .replicas = 1,
                  .complete = true,
                  .merged = true,
                  .design = exact_design(model_)};
    for (const auto& [point, solution] : solutions_) {
      run.formulas[point] = exact_formulas(model_, lattice_, solution);
      run.stated_findings[point] = solution.findings;
      if (const std::optional<Finding> string = long_string(model_)) run.stated_findings[point].push_back(*string);
      ChainRecord& chain = run.chains.emplace_back();
      chain.id.couplings = point;
      chain.signed_weights = false;
      chain.cpu_seconds = solution.cpu_seconds;
    }
    return run;
  }

 private:
  Solver& solver_for(const PlannedSector& plan) {
    if (solver_) return *solver_;
    heartbeat_.begin_stage("building the basis and W");
    return solver_.emplace(model_, plan.sector, plan.top, plan.size, memory_, heartbeat_);
  }

  ExactValues values_or_warning(const PlannedSector& plan, const Setting& setting, Findings& findings) {
    const Solver::Extras extras = plan.distance == 0 ? Solver::Extras{model_.has_maps(), model_.gap} : Solver::Extras{};
    try {
      ExactValues values = solver_for(plan).solve(setting, extras);
      warn_of(values, model_, setting, plan, findings);
      return values;
    } catch (const std::bad_alloc&) {
      findings.push_back({kFailed, {place_of(plan), {"cause", out_of_memory()}}});
    } catch (const std::exception& error) {
      findings.push_back({kFailed, {place_of(plan), {"cause", error.what()}}});
    }
    return {};
  }

  const Settings& settings_;
  const Model& model_;
  const Lattice& lattice_;
  double memory_;
  Heartbeat heartbeat_;
  std::optional<Solver> solver_;
  std::map<Couplings, Solution> solutions_;
};

}  // namespace

RunRecord exact_run(const Settings& settings, const std::vector<PlannedSector>& sectors, double memory) {
  Scan scan(settings, memory);
  for (const PlannedSector& sector : sectors) scan.solve(sector);
  return scan.record();
}

std::size_t failed_points(const RunRecord& run) {
  return std::ranges::count_if(run.stated_findings, [](const auto& own) { return has_code(own.second, kFailed); });
}

}  // namespace dualym::hamiltonian
