#include <spdlog/fmt/fmt.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <system_error>
#include <thread>
#include <vector>

#include "dualym/app/command_line.hpp"
#include "dualym/app/commands.hpp"
#include "dualym/app/dry_run.hpp"
#include "dualym/app/run_input.hpp"
#include "dualym/engine/chain/point.hpp"
#include "dualym/engine/options/run_options.hpp"
#include "dualym/engine/options/target_values.hpp"
#include "dualym/engine/options/text.hpp"
#include "dualym/engine/options/values.hpp"
#include "dualym/engine/parallel/memory.hpp"
#include "dualym/engine/report/report.hpp"
#include "dualym/engine/schedule/simulation.hpp"
#include "dualym/engine/schedule/stop.hpp"
#include "dualym/engine/store/option_attributes.hpp"
#include "dualym/engine/store/trial.hpp"
#include "dualym/engine/support/clock.hpp"
#include "dualym/engine/support/errors.hpp"
#include "dualym/engine/support/version.hpp"

namespace dualym {
namespace {

void record_job(const JobPlan& plan, RunRecord& run) {
  const Settings& settings = plan.settings;
  run.sweeps = settings.sweeps;
  run.target = settings.target;
  run.execution = {{"ranks", std::to_string(plan.ranks)}};
  for (const RunOption& option : settings.theory->options) {
    if (option.scope == RunOption::kJob && !option.is_switch())
      run.execution[attribute_name(option.name)] = option.shown(settings);
  }
}

void log_notes(const RunFile& file, Note::Weight least = Note::kHint) {
  for (const auto& [text, weight] : file.notes()) {
    if (weight >= least) spdlog::log(weight == Note::kHint ? spdlog::level::info : spdlog::level::warn, "{}", text);
  }
}

void announce(const JobPlan& plan, RunFile& file, double deadline) {
  const Settings& settings = plan.settings;
  const auto [place, details] = settings.theory->describe(settings.model);
  spdlog::info("dualym {}: {} {} with {} on {}, seed {}, {} code", program_version(),
               file.resuming() ? "resuming" : "starting", in_quotes(settings.output), settings.algorithm, place,
               file.run().seed, plan.instructions->name);
  spdlog::info("model: {}", details);
  if (settings.target.steers()) {
    spdlog::info("target: {}, to an error of {}", format_target(settings.target),
                 settings.target.stops() ? format_target_error(settings.target) : "as little as the time allows");
  }
  log_notes(file);
  for (const std::string& line : plan.describe()) spdlog::info("{}", line);
  if (deadline < kInfinity) spdlog::info("will save and stop within {}", format_seconds(deadline - wall_seconds()));
}

void print_results(const Settings& settings, const RunRecord& run) {
  const Report report(settings.output, run, {.sigmas = settings.sigmas});
  log_warnings(report);
  try {
    print_result(format_table(report));
  } catch (const std::system_error& error) {  // nobody is there to read it, and the file has it all
    if (error.code() != std::errc::broken_pipe && error.code() != std::errc::io_error) throw;
  }
}

void report_nothing_to_do(const Settings& settings, const RunRecord& run) {
  if (run.target.stops()) {
    spdlog::info(
        "{} has already met its target, so there is nothing to do; a smaller --target-error goes on, and "
        "--target-error none returns to a number of --sweeps",
        in_quotes(settings.output));
  } else if (run.complete) {
    spdlog::info("{} is already complete for {} sweeps, so there is nothing to do; a larger --sweeps extends it",
                 in_quotes(settings.output), run.sweeps);
  } else {
    spdlog::info(
        "every chain of {} has {} sweeps or more, so there is nothing to do; it stays incomplete until they have "
        "its own {}, and leaving out --sweeps goes on to those",
        in_quotes(settings.output), settings.sweeps, run.sweeps);
  }
  print_results(settings, run);
}

/// The file's own word is not enough, since an older release may have missed a warning of length.
bool has_met_its_target(const RunRecord& run) {
  const auto wants_more = [](const Point& point) {
    return std::ranges::any_of(point.ensembles, [](const auto& named) { return named.second.growth() > 0; });
  };
  return run.complete && std::ranges::none_of(reduce(run, algorithm_of(run)), wants_more);
}

bool has_nothing_to_do(const World& world, const Settings& settings, const Workload& workload, RunFile* file) {
  std::vector<std::int64_t> finished{0};
  if (world.root()) {
    const RunRecord& run = file->run();
    const bool done =
        settings.target.stops() ? has_met_its_target(run) : workload.unfinished(settings.sweep_ceiling()) == 0;
    finished[0] = done && run.target == settings.target ? 1 : 0;
  }
  world.broadcast(finished);
  return finished[0] != 0;
}

/// Every rank plans with the least memory that any has.
JobPlan make_plan(const World& world, const Settings& settings, const Workload& workload) {
  std::array<double, 2> negated{-settings.memory.value_or(share_of_memory(world.ranks_on_node())),
                                -room_within_ulimit()};
  world.max(negated);
  const double share = -negated[0];
  const double within_ulimit = -negated[1];

  std::optional<JobPlan> plan;
  world.together([&] {
    const InstructionSet* instructions = find_instruction_set(settings.vector.c_str());
    if (instructions == nullptr)
      throw InputError(fmt::format("--vector {}: this processor lacks that instruction set", settings.vector));
    const auto make = [&] {
      plan.emplace(settings, workload, world.size(), std::max(0.0, std::min(share, within_ulimit)), *instructions);
    };
    return within_ulimit < share ? with_context("within the limit of ulimit -v or -d", make) : make();
  });
  return plan.value();
}

void report_the_end(const Settings& settings, RunFile& file, const std::optional<Stop>& stop) {
  if (stop && !file.run().complete) {
    spdlog::warn("stopped {}; the run is saved but incomplete, and the same command resumes it", stop->text());
  } else if (!file.run().complete) {
    spdlog::warn("the target is not met{}; the run is saved",
                 settings.sweeps > 0 ? fmt::format(" within --sweeps {}", settings.sweeps) : "");
  }
  print_results(settings, file.run());
  log_notes(file, Note::kRepeatedWarning);  // the first are long out of sight
}

/// `file` is null except on the root.
void run_job(World& world, const Settings& settings, RunFile* file, double deadline) {
  const Workload workload(world, world.root() ? &file->run() : nullptr);
  if (has_nothing_to_do(world, settings, workload, file))
    return world.on_root([&] { report_nothing_to_do(settings, file->run()); });

  world.on_root([&] { file->check_writable(); });
  const JobPlan plan = make_plan(world, settings, workload);
  if (settings.dry_run) {
    return world.on_root([&] {
      log_notes(*file);
      print_result(describe_dry_run(plan, file->run(), file->resuming()));
    });
  }

  world.on_root([&] {
    record_job(plan, file->run());
    announce(plan, *file, deadline);
  });
  const bool fresh = std::ranges::max(workload.sweeps_done) == 0;
  const std::optional<Stop> stop = Simulation(world, plan, file, deadline).run(fresh);
  world.on_root([&] { report_the_end(settings, *file, stop); });
}

}  // namespace

int run_command(const Theories& theories, const Arguments& arguments) {
  const double start = wall_seconds();
  catch_stop_signals();
  Prelude prelude(theories, arguments);
  forbid_children();
  World world;
  catch_stop_signals();
  try {
    std::optional<RunFile> file;
    if (const auto settings = prelude.shared_settings(world, file)) {
      const double deadline = std::min(start + settings->time_limit.value_or(kInfinity), prelude.job_end);
      run_job(world, *settings, file ? &*file : nullptr, deadline);
    }
    return 0;
  } catch (const SharedError& error) {
    if (world.root()) spdlog::error("{}", error.what());
    return error.status;
  } catch (const std::exception& error) {  // the other ranks may be waiting for this one
    // If others fail too, the first to speak ends the job before they do.
    std::this_thread::sleep_for(std::chrono::seconds(2 * std::min(world.rank(), 2)));
    spdlog::error("rank {} failed: {}. Any earlier checkpoint is whole, and the same command resumes from it",
                  world.rank(),
                  dynamic_cast<const std::bad_alloc*>(&error) != nullptr ? out_of_memory() : error.what());
    world.abort(1);
  }
}

}  // namespace dualym
