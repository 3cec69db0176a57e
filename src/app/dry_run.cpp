#include "dualym/app/dry_run.hpp"

#include <spdlog/fmt/fmt.h>
#include <spdlog/fmt/ranges.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>

#include "dualym/engine/options/run_options.hpp"
#include "dualym/engine/options/theory.hpp"
#include "dualym/engine/options/values.hpp"
#include "dualym/engine/store/theory_files.hpp"
#include "dualym/engine/support/clock.hpp"

namespace dualym {
namespace {

std::string options_as_understood(const Settings& settings) {
  const Theory& theory = *settings.theory;
  std::string text = theory.files().names_its_theory() ? fmt::format("{} = {}\n", kTheoryOption, theory.name) : "";
  for (const auto& [name, value] : options_of(settings, RunOption::kTheory, RunOption::kJob)) {
    if (theory.heeds(settings.chosen_algorithm(), name)) text += fmt::format("{} = {}\n", name, value);
  }
  return text;
}

/// The seconds that one sweep of a chain takes: as it has so far, or else in a moment's trial from its start.
std::optional<double> sweep_seconds(const Settings& settings, ChainRecord record, Workspace& workspace) {
  constexpr double kTrialSeconds = 0.1;
  if (record.sweeps_done > 0) return record.cpu_seconds / static_cast<double>(record.sweeps_done);
  const std::optional<AnyModel> model = settings.chosen_algorithm().for_a_trial(settings.model);
  if (!model) return {};

  Team alone;
  record.thermalization = 0;
  Chain chain(settings.chosen_algorithm(), {.model = &*model, .team = &alone, .workspace = &workspace}, record);
  const double start = cpu_seconds();
  while (cpu_seconds() < start + kTrialSeconds) chain.advance();
  if (chain.record().sweeps_done == 0) return {};
  return (cpu_seconds() - start) / static_cast<double>(chain.record().sweeps_done);
}

std::string expected_time(const JobPlan& plan, const RunRecord& run) {
  constexpr std::size_t kMostTimed = 7;
  const Settings& settings = plan.settings;
  if (settings.target.stops() || settings.sweeps == 0)
    return "time: set by the target; the run forecasts it once it has a signal";

  Workspace workspace(plan.instructions);
  const std::size_t timed = std::min(kMostTimed, run.chains.size() / run.replicas);
  double seconds = 0;
  for (std::size_t k = 0; k < timed; ++k) {
    const std::optional<double> own =
        sweep_seconds(settings, run.chains[(2 * k + 1) * run.chains.size() / (2 * timed)], workspace);
    if (!own) return "time: unknown until some sweeps are made";
    seconds += *own / static_cast<double>(timed);
  }
  double sweeps = 0;
  for (const ChainRecord& chain : run.chains)
    sweeps += static_cast<double>(std::max<std::int64_t>(0, settings.sweep_ceiling() - chain.sweeps_done));
  return fmt::format("time: roughly {}, from a few sweeps; it may be several times off",
                     format_seconds(seconds * sweeps / (plan.ranks - plan.layout.idle)));
}

}  // namespace

std::string describe_dry_run(const JobPlan& plan, const RunRecord& run, bool resuming) {
  Settings chosen = plan.settings;
  if (resuming) chosen.seed = run.seed;
  return fmt::format("{}\n{}\n{}\n", options_as_understood(chosen), fmt::join(plan.describe(), "\n"),
                     expected_time(plan, run));
}

}  // namespace dualym
