#include "dualym/hamiltonian/exact/exact_run.hpp"

#include <spdlog/fmt/fmt.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <cmath>
#include <exception>
#include <functional>
#include <iterator>
#include <map>
#include <new>
#include <optional>
#include <string>
#include <utility>

#include "dualym/engine/options/theory.hpp"
#include "dualym/engine/parallel/memory.hpp"
#include "dualym/engine/support/clock.hpp"
#include "dualym/hamiltonian/exact/exact_results.hpp"
#include "dualym/hamiltonian/space/long_string.hpp"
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

/// Turns a failure into a warning.
void attempt(const Field& where, Findings& findings, const std::function<void()>& work) {
  try {
    work();
  } catch (const std::bad_alloc&) {
    findings.push_back({kFailed, {where, {"cause", out_of_memory()}}});
  } catch (const std::exception& error) {
    findings.push_back({kFailed, {where, {"cause", error.what()}}});
  }
}

/// Solves sectors one after another, each at all the points of its cut-off.
class Scan {
 public:
  Scan(const Settings& settings, const Resources& resources)
      : settings_(settings), model_(model_of(settings.model)), resources_(resources) {
    for (const Couplings& point : settings.points()) outcomes_[point];
  }

  void solve(const PlannedSector& plan) {
    spdlog::info("solving {}", plan.describe());
    solver_.reset();
    dynamics_.reset();
    std::size_t number = 0;
    for (auto& [point, outcome] : outcomes_) {
      ++number;
      if (model_.at(point).top != plan.top) continue;
      heartbeat_.begin_task(
          fmt::format("{} (point {} of {})", point_name(settings_.theory->couplings, point), number, outcomes_.size()));
      const double start = cpu_seconds();
      add_values(plan, model_.at(point), outcome);
      if (plan.distance == kOwnSector) add_dynamics(plan, model_.at(point), outcome);
      outcome.cpu_seconds += cpu_seconds() - start;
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
    for (const auto& [point, outcome] : outcomes_) {
      run.formulas[point] = exact_formulas(model_, outcome.solution);
      run.stated_findings[point] = outcome.findings;
      if (const std::optional<Finding> string = long_string(model_)) run.stated_findings[point].push_back(*string);
      ChainRecord& chain = run.chains.emplace_back();
      chain.id.couplings = point;
      chain.signed_weights = false;
      chain.cpu_seconds = outcome.cpu_seconds;
    }
    return run;
  }

 private:
  struct Outcome {
    Solution solution;
    Findings findings;
    double cpu_seconds = 0;
  };
  /// What all temperatures share.
  struct Dynamics {
    double g2;
    LowLevels levels;
    Evolution evolution;
    Findings findings;
  };

  Solver& solver_for(const PlannedSector& plan) {
    if (solver_) return *solver_;
    heartbeat_.begin_stage("building the basis and W");
    return solver_.emplace(model_, plan, resources_, heartbeat_);
  }

  void add_values(const PlannedSector& plan, const Setting& setting, Outcome& outcome) {
    ExactValues& values = outcome.solution.by_distance[plan.distance];
    if (plan.distance == kOwnSector) outcome.solution.states = plan.size.states;
    attempt(place_of(plan), outcome.findings, [&] {
      values = solver_for(plan).solve(setting);
      warn_of(values, model_, setting, plan, outcome.findings);
    });
  }

  Dynamics dynamics_at(const PlannedSector& plan, const Setting& setting) {
    Dynamics found{setting.g2};
    if (model_.levels > 0 || model_.dispersion)
      attempt({"where", "for the levels, "}, found.findings,
              [&] { found.levels = solver_for(plan).find_levels(setting); });
    if (!model_.times.empty())
      attempt({"where", "for the quench, "}, found.findings,
              [&] { found.evolution = solver_for(plan).follow_the_quench(setting); });
    return found;
  }

  void add_dynamics(const PlannedSector& plan, const Setting& setting, Outcome& outcome) {
    if (!dynamics_ || dynamics_->g2 != setting.g2) dynamics_ = dynamics_at(plan, setting);
    outcome.solution.levels = dynamics_->levels;
    outcome.solution.evolution = dynamics_->evolution;
    std::ranges::copy(dynamics_->findings, std::back_inserter(outcome.findings));
  }

  const Settings& settings_;
  const Model& model_;
  const Resources& resources_;
  Heartbeat heartbeat_;
  std::optional<Solver> solver_;
  std::optional<Dynamics> dynamics_;
  std::map<Couplings, Outcome> outcomes_;
};

}  // namespace

RunRecord exact_run(const Settings& settings, const std::vector<PlannedSector>& sectors, const Resources& resources) {
  Scan scan(settings, resources);
  for (const PlannedSector& sector : sectors) scan.solve(sector);
  return scan.record();
}

std::size_t failed_points(const RunRecord& run) {
  return std::ranges::count_if(run.stated_findings, [](const auto& own) { return has_code(own.second, kFailed); });
}

}  // namespace dualym::hamiltonian
