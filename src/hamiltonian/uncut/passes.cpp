#include "dualym/hamiltonian/uncut/passes.hpp"

#include <algorithm>
#include <cmath>

namespace dualym::hamiltonian {
namespace {

// These were tuned for the ground state's energy on the square lattice at g^2 = 1.
/// A reflection carries a change along by about a slice. Their number, over the slices in a glueball's decay time.
constexpr double kReflections = 0.5;
constexpr double kMostReflections = 16;
/// The depth of an end, in times of the fastest excitation.
constexpr double kDepthOfAnEnd = 1.8;
constexpr double kMostRoundsOfTheEnds = 100;

int count_reflections(const Model& model, const Setting& setting, const StepPlan& plan) {
  const double slices = std::min(plan.time, 1 / guessed_glueball(model, setting)) / plan.step();
  return static_cast<int>(std::clamp(std::round(kReflections * slices), 1.0, kMostReflections));
}

// The energy is measured at the two ends, and most of its noise comes from the slices near them. So those get about as
// much work as the whole.
void add_work_on_the_ends(std::int64_t slices, std::int64_t depth, std::vector<LinkPass>& passes) {
  constexpr std::int64_t kPassesInARound = 6;  // over one end, with the measurements
  const double even =
      static_cast<double>(slices * (std::ssize(passes) - 1)) / static_cast<double>(kPassesInARound * depth);
  const int rounds = 2 * depth < slices ? static_cast<int>(std::min(kMostRoundsOfTheEnds, std::round(even))) : 0;
  for (int round = 0; round < rounds; ++round) {
    for (const Slices end : {Slices{0, depth}, Slices{slices - depth, slices}})
      passes.insert(passes.end(), {{LinkPass::kHeatBath, end}, {LinkPass::kOverrelax, end}});
    passes.push_back({LinkPass::kMeasureTheEnds, {}});
  }
}

}  // namespace

std::vector<LinkPass> passes_of_a_sweep(const Model& model, const Setting& setting, const StepPlan& plan) {
  const Slices all{0, slices_of(plan, setting)};
  std::vector<LinkPass> passes{{LinkPass::kRegauge, all}, {LinkPass::kHeatBath, all}};
  passes.insert(passes.end(), count_reflections(model, setting, plan), {LinkPass::kOverrelax, all});
  passes.push_back(setting.is_ground_state() ? LinkPass{LinkPass::kMeasureTheEnds, {}}
                                             : LinkPass{LinkPass::kTurn, all});
  // The levels and the potential come from the middle, and are far noisier than the energy.
  if (setting.is_ground_state() && !model.has_correlators_in_time() && model.polyakov == 0) {
    const double depth = kDepthOfAnEnd / highest_frequency(model.lattice(), setting) / plan.step();
    add_work_on_the_ends(all.end, static_cast<std::int64_t>(std::ceil(depth)), passes);
  }
  return passes;
}

}  // namespace dualym::hamiltonian
