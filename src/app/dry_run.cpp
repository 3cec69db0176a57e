#include "dualym/app/dry_run.hpp"

#include <spdlog/fmt/fmt.h>
#include <spdlog/fmt/ranges.h>

#include <algorithm>

#include "dualym/input/run_options.hpp"
#include "dualym/input/text.hpp"
#include "dualym/input/values.hpp"
#include "dualym/report/report.hpp"
#include "dualym/support/clock.hpp"

namespace dualym {
namespace {

std::string options_as_understood(const Settings& settings, const JobPlan& plan, const InstructionSet& instructions,
                                  const RunRecord& run, bool resuming) {
  NamedValues list = pooling_options(settings.model, settings.method);
  for (const auto& option : method_options(settings.method)) list.push_back(option);
  const auto yes_or_no = [](bool value) { return value ? "true" : "false"; };
  std::map<std::string, std::string> values{
      {"beta", fmt::format("{}", fmt::join(settings.betas, ", "))},
      {"sweeps", std::to_string(settings.sweeps)},
      {"thermalization", std::to_string(settings.method.thermalization)},
      {"replicas", std::to_string(settings.replicas)},
      {"seed", settings.seed || resuming ? std::to_string(run.seed) : "drawn at the start"},
      {"grid", format_extents(plan.layout.grid)},
      {"output", printable(settings.output)},
      {"time-limit", settings.time_limit ? fmt::format("{}s", *settings.time_limit) : "none"},
      {"checkpoint-every", fmt::format("{}s", settings.checkpoint_every)},
      {"overwrite", yes_or_no(settings.overwrite)},
      {"chained", yes_or_no(settings.chained)},
      {"independent", yes_or_no(settings.independent)},
      {"dry-run", "true"},
      {"contraction-work", fmt::format("{}", settings.contraction_work)},
      {"contraction-memory", format_bytes(plan.tuning.contraction.bytes)},
      {"cache", format_bytes(plan.tuning.cache_bytes)},
      {"memory", format_bytes(plan.memory)},
      {"vector", instructions.name},
      {"progress", std::string(kProgressNames[static_cast<int>(settings.progress)])}};
  values.insert(list.begin(), list.end());
  std::string text;
  for (const RunOption& option : run_options()) {
    if (takes_option(settings.algorithm(), option.name))
      text += fmt::format("{} = {}\n", option.name, values.at(std::string(option.name)));
  }
  return text;
}

/// The seconds that one sweep of a chain takes: as it has so far, or else in a moment's trial from its start.
std::optional<double> sweep_seconds(const Settings& settings, const ChainRecord& record, Workspace& workspace) {
  constexpr double kTrialSeconds = 0.1;
  constexpr std::int64_t kLargestTrial = 1 << 17;
  if (record.sweeps_done > 0) return record.cpu_seconds / static_cast<double>(record.sweeps_done);
  if (settings.model.torus.sites() > kLargestTrial) return {};
  Team alone;
  Method at_once = settings.method;
  at_once.thermalization = 0;
  Chain chain(settings.algorithm(),
              {settings.model, at_once, record.id, Domain(settings.model.torus), &alone, &workspace}, record);
  const double start = cpu_seconds();
  while (cpu_seconds() < start + kTrialSeconds) chain.advance();
  if (chain.record().sweeps_done == 0) return {};
  return (cpu_seconds() - start) / static_cast<double>(chain.record().sweeps_done);
}

std::string expected_time(const Settings& settings, const JobPlan& plan, const InstructionSet& instructions,
                          const RunRecord& run) {
  constexpr std::size_t kMostTimed = 7;
  Workspace workspace(&instructions, {std::min(plan.tuning.cache_bytes, 64e6), {plan.tuning.contraction.bytes, 1e8}});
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
    sweeps += static_cast<double>(std::max<std::int64_t>(0, settings.all_sweeps() - chain.sweeps_done));
  return fmt::format("time: roughly {}, from a few sweeps; it may be several times off",
                     format_seconds(seconds * sweeps / (plan.ranks - plan.layout.idle)));
}

}  // namespace

std::string describe_dry_run(const Settings& settings, const JobPlan& plan, const InstructionSet& instructions,
                             const RunRecord& run, bool resuming) {
  return fmt::format("{}\n{}\n{}\n", options_as_understood(settings, plan, instructions, run, resuming),
                     fmt::join(plan.describe(), "\n"), expected_time(settings, plan, instructions, run));
}

}  // namespace dualym
