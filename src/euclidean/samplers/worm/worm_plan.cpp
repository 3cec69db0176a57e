#include "dualym/euclidean/samplers/worm/worm_plan.hpp"

#include <spdlog/fmt/fmt.h>

#include <sstream>
#include <stdexcept>

#include "dualym/euclidean/lattice/displacements.hpp"
#include "dualym/euclidean/samplers/wrapped_sheets.hpp"

namespace dualym::euclidean {
namespace {

// These efforts and the numbers of cube moves were tuned on 6^3 x 4 at Wilson beta = 1.5, and on 8^3 x 2 at 1.875,
// where the worm's own steps reshape its sheet well enough.
constexpr int kMeasuringEffort = 8;
constexpr int kMixingEffort = 4;  ///< where wrapped sheets are common

bool fits(const WormPlan& plan, const Torus& torus) {
  return plan.winds.value_or(0) >= 0 && plan.winds.value_or(0) < 3 && plan.along >= 0 && plan.along < 4 &&
         2 * plan.axis_reach <= torus.extents[directions_across(plan.along)[0]];
}

}  // namespace

WormPlans worms_for_classes(const Model& model, double beta) {
  WormPlans plans;
  for (int plane = 0; plane < 6; ++plane) {
    const WrappedSheets sheets(model, beta, plane);
    if (!sheets.need_a_worm()) continue;
    const WormPlan light{.along = sheets.along, .cube_moves = model.torus.extents[sheets.along] - 2};
    WormPlan& plan = plans.try_emplace(sheets.along, light).first->second;
    if (sheets.are_common()) plan.effort = kMixingEffort;
  }
  return plans;
}

WormPlan measuring_worm(const Model& model, int axis_reach) {
  return {.along = 3, .effort = kMeasuringEffort, .cube_moves = model.torus.extents[3], .axis_reach = axis_reach};
}

std::string definition_of(const WormPlans& plans) {
  return joined(plans, " ", [](const auto& entry) {
    const WormPlan& plan = entry.second;
    return fmt::format("worm {} effort {} stirs {} axis {}", plan.along, plan.effort, plan.cube_moves,
                       plan.axis_reach) +
           (plan.winds ? fmt::format(" winds {}", *plan.winds) : "");
  });
}

WormPlans parse_worms(const std::string& definition, const Torus& torus) {
  WormPlans plans;
  std::istringstream words(definition);
  std::string key;
  for (WormPlan plan;
       words >> key >> plan.along >> key >> plan.effort >> key >> plan.cube_moves >> key >> plan.axis_reach;) {
    if (definition.find("winds") != std::string::npos) words >> key >> plan.winds.emplace();
    if (fits(plan, torus)) plans[plan.along] = plan;
  }
  if (plans.empty() || definition_of(plans) != definition) throw std::runtime_error("a worm's definition is malformed");
  return plans;
}

}  // namespace dualym::euclidean
