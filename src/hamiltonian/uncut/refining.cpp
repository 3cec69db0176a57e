#include "dualym/hamiltonian/uncut/refining.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "dualym/engine/statistics/rules.hpp"
#include "dualym/hamiltonian/samplers/lengthening.hpp"
#include "dualym/hamiltonian/uncut/extrapolation.hpp"
#include "dualym/hamiltonian/uncut/pair_loops.hpp"

namespace dualym::hamiltonian {
namespace {

constexpr Wording kCoarseStep{
    "time-step",
    "the last term of the extrapolation in the time step moves {name} by {term:.2g}, which is "
    "over its sigma of {sigma:.2g}"};
constexpr Wording kDivergentStep{
    "time-step",
    "the time step {step:.3g} is so coarse that the extrapolation may not converge, whatever its last term"};

/// In usual steps. The coarsest of the four is then at the radius of convergence.
constexpr double kCoarsestStep = 1.7;
/// Of the usual projection. With less, excited states may add more to the whole than its half has in excess.
constexpr double kLeastProjection = 0.5;
/// A point may grow to this many times its first number of steps.
constexpr std::int64_t kMostGrowthOfTheSteps = 8;
/// The decays and the last term are known only roughly, so one restart at most doubles the steps.
constexpr double kMostGrowthAtOnce = 2;
/// A mean over a window of time falls more slowly than its middle, and that over a band of states more slowly still.
constexpr double kOfAWindowAndABand = 6;
/// Of what a quarter of the usual time leaves. That allows for a lowest level at half of the guessed one.
constexpr double kLeftOfAnUnseenExcess = 0.25;
/// A Wilson loop is far shorter than the time, and a pair has lower levels. This allows for a third of the guessed one.
constexpr double kLeftOfAnUnseenExcessOfALoop = 0.7;

std::string name_of(const Observable& result, int entry) {
  return result.axes.empty() ? result.name : result.name + ":" + result.labels(entry).front();
}

/// Calls take(name, estimate, diagnostics) for each entry of each result that has a diagnostic of this kind.
template <class Take>
void for_each_diagnosed(const Point& point, std::string (*kind)(const std::string&), Take take) {
  for (const Result& result : point.results) {
    const Result* diagnostic = point.find(kind(result.observable.name));
    for (std::size_t entry = 0; diagnostic != nullptr && entry < result.values.size(); ++entry) {
      std::vector<Estimate> own;
      for (std::size_t k = entry; k < diagnostic->values.size(); k += result.values.size())
        own.push_back(diagnostic->values[k]);
      if (result.values[entry].sigma > 0)
        take(name_of(result.observable, static_cast<int>(entry)), result.values[entry], own);
    }
  }
}

/// The last term of one result's extrapolation.
struct LastTerm {
  std::string name;
  double size = 0;
  double sigma = 1;  ///< of the result

  /// The factor on the step that brings it well under that sigma. It falls as the sixth power.
  [[nodiscard]] double refinement(double shrinking) const {
    constexpr double kAimedShare = 0.2;
    return std::pow(kAimedShare * sigma / shrinking / size, 1.0 / 6);
  }
};

/// Of those that are told from noise, the largest against its result's sigma.
LastTerm worst_last_term(const Point& point) {
  constexpr double kSure = 3.5;
  LastTerm worst;
  for_each_diagnosed(point, steps_of,
                     [&](const std::string& name, const Estimate& value, std::span<const Estimate> steps) {
                       const double size = std::abs(steps.back().mean);
                       if (size > kSure * steps.back().sigma && size / value.sigma > worst.size / worst.sigma)
                         worst = {name, size, value.sigma};
                     });
  return worst;
}

TimeGrid grid_at(const Point& point) {
  const StepPlan finest = StepPlan::parse(point.vacuum().definition);
  return {finest.time, finest.steps / TimeGrid::kStepsInAUnit, finest.loops};
}

/// The distance of a residue of the potential or the force, and otherwise 0.
int distance_of(const Residue& residue) {
  const std::size_t colon = residue.name.find(':');
  return std::ranges::count(PairLoops::kResults, residue.name.substr(0, colon)) > 0
             ? std::stoi(residue.name.substr(colon + 1))
             : 0;
}

// A good trial state may leave no excess that can be told from noise, and then no rate of its fall either.
Residue residue_from(Residue residue, const Estimate& at_a_half, const Estimate& at_a_quarter,
                     bool has_the_usual_time) {
  residue = with_bounds_from_excesses(residue, at_a_half, at_a_quarter, kOfAWindowAndABand);
  const double excess = std::abs(at_a_quarter.mean);
  if (excess > at_a_quarter.error() || std::abs(at_a_half.mean) > at_a_half.error()) return residue;
  residue.least = 0;
  const double left = distance_of(residue) > 0 ? kLeftOfAnUnseenExcessOfALoop : kLeftOfAnUnseenExcess;
  if (has_the_usual_time) residue.most = std::min(residue.most, left * (excess + at_a_quarter.sigma));
  return residue;
}

std::vector<Residue> residues_of_links(const Model& model, const Point& point) {
  const bool has_the_usual_time = grid_at(point).time >= usual_projection(model, model.at(point.couplings));
  const std::vector<std::string> noisiest{kStepEnsembles[kStepOfTheShort], kShortEnsembles[0], kShortEnsembles[1]};
  std::vector<Residue> all;
  const auto add = [&](const std::string& name, const Estimate& value, std::span<const Estimate> excesses) {
    if (!(excesses[0].sigma > 0 && excesses[1].sigma > 0)) return;
    all.push_back(residue_from({.name = name, .sigma = value.sigma, .noisiest = noisiest}, excesses[0], excesses[1],
                               has_the_usual_time));
  };
  for_each_diagnosed(point, excesses_of, add);
  return all;
}

double longer_time(const TimeGrid& grid, const Residue& residue, double shrinking) {
  return tidy_time(grid.time * std::min(kMostGrowthAtOnce, growth_of_the_time(residue, residue.sigma / shrinking)));
}

void check_excited_states(const Model& model, Point& point) {
  const Setting setting = model.at(point.couplings);
  const double usual = usual_projection(model, setting);
  if (setting.is_ground_state() && grid_at(point).time < kLeastProjection * usual)
    return point.findings.push_back(unbounded_excited_states(grid_at(point).time, usual));
  const std::vector<Residue> residues = residues_of_links(model, point);
  const auto biased = std::ranges::find_if(residues, [](const Residue& one) { return one.is_surely_over(one.sigma); });
  if (biased != residues.end())
    return point.findings.push_back(excited_states(*biased, longer_time(grid_at(point), *biased, 1)));
  for (const Residue& residue : residues) {
    if (residue.most > residue.sigma) ask_to_run_on(residue, point);
  }
}

void check_step(const Model& model, Point& point) {
  const auto warn = [&](const Wording& kind, const Fields& fields, double better_step) {
    point.findings.push_back(
        {.kind = kind, .fields = fields, .instead = {{"time-step", fmt::format("{:.2g}", better_step)}}});
  };
  const double step = grid_at(point).finest_step();
  const double usual = usual_step(model, model.at(point.couplings));
  if (step > kCoarsestStep * usual) return warn(kDivergentStep, {{"step", step}}, usual);
  const LastTerm term = worst_last_term(point);
  if (term.size > term.sigma)
    warn(kCoarseStep, {{"name", term.name}, {"term", term.size}, {"sigma", term.sigma}}, step * term.refinement(1));
}

struct BetterGrid {
  TimeGrid grid;
  std::string reason;
};

/// The noise of a Wilson loop grows exponentially with its area. So only those up to a distance grow with the time.
TimeGrid grid_for(const Model& model, const Point& point, double time, double step, int growing_up_to) {
  const Setting setting = model.at(point.couplings);
  const TimeGrid before = grid_at(point);
  std::vector<double> loops;
  for (int distance = 1; distance <= model.polyakov && setting.is_ground_state(); ++distance)
    loops.push_back(before.loops.share(distance - 1) * (distance <= growing_up_to ? time : before.time));
  return TimeGrid::covering(model, setting, time, step).with_loops_of(loops);
}

std::optional<BetterGrid> longer_grid(const Model& model, const Point& point, double shrinking) {
  if (model.projection) return {};
  std::vector<Residue> residues = residues_of_links(model, point);
  std::erase_if(residues, [&](const Residue& one) { return !one.is_surely_over(one.sigma / shrinking); });
  if (residues.empty()) return {};
  const TimeGrid grid = grid_at(point);
  const Residue& first = residues.front();
  const double time = longer_time(grid, first, shrinking);
  return BetterGrid{
      grid_for(model, point, time, grid.finest_step(), distance_of(std::ranges::max(residues, {}, distance_of))),
      fmt::format("excited states may add {:.2g} to {}, so its chains start again with the projection {} for {}",
                  first.most, first.name, time, grid.time)};
}

std::optional<BetterGrid> finer_grid(const Model& model, const Point& point, double shrinking) {
  const LastTerm term = worst_last_term(point);
  if (model.time_step || term.size <= term.sigma / shrinking) return {};
  const TimeGrid grid = grid_at(point);
  const double step = grid.finest_step() * std::max(1 / kMostGrowthAtOnce, term.refinement(shrinking));
  const TimeGrid finer = grid_for(model, point, grid.time, step, 0);
  return BetterGrid{
      finer,
      fmt::format("the time step may leave {:.2g} in {}, so its chains start again with the step {:.3g} for {:.3g}",
                  term.size, term.name, finer.finest_step(), grid.finest_step())};
}

/// A few sweeps may show anything, and so may chains that still remember their start.
bool has_settled(const Point& point) {
  return std::ranges::none_of(point.ensembles, [](const auto& named) {
    return named.second.sweeps == 0 || named.second.starts_badly() || has_code(named.second.findings, rules::SHORT_RUN);
  });
}

}  // namespace

void check_time_grid(const Model& model, Point& point) {
  check_excited_states(model, point);
  check_step(model, point);
}

std::optional<BetterRecipe> refined_recipe(const Model& model, const Point& point, double shrinking) {
  if (!has_settled(point)) return {};
  const Setting setting = model.at(point.couplings);
  std::optional<BetterGrid> better = longer_grid(model, point, shrinking);
  if (!better) better = finer_grid(model, point, shrinking);
  if (!better || better->grid.units > kMostGrowthOfTheSteps * first_grid(model, setting).units) return {};
  return BetterRecipe{uncut_recipe(model, setting, better->grid), better->reason,
                      static_cast<double>(better->grid.units) / static_cast<double>(grid_at(point).units)};
}

}  // namespace dualym::hamiltonian
