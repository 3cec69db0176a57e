#include <spdlog/fmt/ranges.h>
#include <spdlog/spdlog.h>

#include <algorithm>

#include "dualym/app/command_line.hpp"
#include "dualym/app/commands.hpp"
#include "dualym/app/simulation.hpp"
#include "dualym/app/stop.hpp"
#include "dualym/io/parameter_file.hpp"
#include "dualym/io/report.hpp"
#include "dualym/io/text.hpp"
#include "dualym/io/values.hpp"
#include "dualym/parallel/memory.hpp"
#include "dualym/support/clock.hpp"
#include "dualym/support/errors.hpp"
#include "dualym/support/version.hpp"

namespace dualym {
namespace {

constexpr const char* kRunUsage = R"(Usage: dualym run [PARAMETER_FILE] [options]

Simulates, alone or under mpirun or srun, and prints the result table. If the output exists, the run resumes,
and takes the options that are not given from the file. A larger --sweeps, a longer --beta list or
more --replicas extend it. SIGUSR1, SIGTERM, SIGINT and the like make it save and stop.
A parameter file holds the same names as 'name = value' lines. Options override it.

Examples:
  dualym run --lattice 4 --beta 1.4
  mpirun -np 8 dualym run --lattice 8 --beta 1.0:1.8:0.1 --algorithm dual-summed --output scan.h5
  dualym run --output scan.h5 --sweeps 1e5
)";

/// Nothing if the user asked for help.
std::optional<GivenOptions> given_options(const Arguments& arguments) {
  std::vector<Flag> flags;
  for (const RunOption& option : run_options()) {
    flags.push_back({std::string(option.name), std::string(option.hint),
                     option.fallback.empty() ? std::string(option.help)
                                             : fmt::format("{} (default: {})", option.help, option.fallback)});
  }
  const auto line = parse_command_line(arguments, kRunUsage, flags);
  if (!line) return {};
  if (line->files.size() > 1)
    throw InputError("run takes at most one parameter file, but " + in_quotes(line->files[1]) + " is a second");
  GivenOptions given = line->files.empty() ? GivenOptions{} : read_parameter_file(line->files[0]);
  for (const auto& [name, value] : line->flags) given[name] = {value, "--" + name};
  return given;
}

/// The root reads and checks the input, as the other ranks may not see the file.
std::optional<Settings> shared_settings(const World& world, const Arguments& arguments, std::optional<RunFile>& file) {
  std::vector<std::string> texts;
  world.on_root([&] {
    std::optional<GivenOptions> given = given_options(arguments);
    if (!given) return;
    file.emplace(*given);
    for (const auto& [name, entry] : *given) texts.insert(texts.end(), {name, entry.value});
  });
  world.broadcast(texts);
  if (texts.empty()) return {};
  GivenOptions given;
  for (std::size_t k = 0; k < texts.size(); k += 2) given[texts[k]] = {texts[k + 1], texts[k]};
  return make_settings(given);
}

std::optional<double> deadline_of(const Settings& settings, double start) {
  std::optional<double> deadline;
  if (settings.time_limit) deadline = start + *settings.time_limit;
  if (const auto left = slurm_seconds_left()) deadline = std::min(wall_seconds() + *left, deadline.value_or(1e300));
  return deadline;
}

void record_job(const Settings& settings, const JobPlan& plan, const InstructionSet& instructions, RunRecord& run) {
  run.sweeps = settings.sweeps;
  run.execution = {{"output", settings.output},
                   {"ranks", std::to_string(plan.ranks)},
                   {"grid", format_extents(plan.layout.grid)},
                   {"vector", instructions.name},
                   {"time_limit", settings.time_limit ? fmt::format("{}s", *settings.time_limit) : "none"},
                   {"checkpoint_every", fmt::format("{}s", settings.checkpoint_every)},
                   {"memory", format_bytes(plan.memory)},
                   {"contraction_memory", format_bytes(plan.tuning.contraction.bytes)},
                   {"contraction_work", fmt::format("{}", plan.tuning.contraction.work)}};
}

void announce(const Settings& settings, const JobPlan& plan, const InstructionSet& instructions, RunFile& file) {
  spdlog::info("dualym {}: {} {} with {} on {}, seed {}, {} code", program_version(),
               file.resuming() ? "resuming" : "starting", in_quotes(settings.output), settings.method.algorithm,
               format_extents(settings.model.torus.extents), file.run().seed, instructions.name);
  spdlog::info("model: {} action, cut-off {}", format_action(settings.model.action),
               format_cutoff(settings.model.cutoff));
  for (const std::string& note : file.notes()) spdlog::warn("{}", note);
  for (const std::string& line : plan.describe()) spdlog::info("{}", line);
}

void print_results(const Settings& settings, const RunRecord& run) {
  const Report report(settings.output, run);
  log_warnings(report);
  print_result(format_table(report));
}

void report_nothing_to_do(const Settings& settings, const RunRecord& run) {
  if (run.complete) {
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

/// `file` is null except on the root.
void run_job(World& world, const Settings& settings, RunFile* file, double start) {
  const Workload workload(world, world.root() ? &file->run() : nullptr);
  if (workload.unfinished(settings.all_sweeps()) == 0)
    return world.on_root([&] { report_nothing_to_do(settings, file->run()); });

  std::array<double, 1> negated_memory{-settings.memory.value_or(memory_for_rank(world.ranks_on_node()))};
  world.max(negated_memory);
  const InstructionSet* instructions = find_instruction_set(settings.vector.c_str());
  std::optional<JobPlan> plan;
  world.together([&] {
    if (instructions == nullptr)
      throw InputError(fmt::format("--vector {}: this processor lacks that instruction set", settings.vector));
    plan.emplace(settings, workload, world.size(), -negated_memory[0]);
    if (world.root()) file->check_writable();
  });
  if (settings.dry_run)
    return world.on_root([&] { print_result(fmt::format("{}\n", fmt::join(plan->describe(), "\n"))); });

  std::optional<double> deadline;
  world.on_root([&] {
    record_job(settings, *plan, *instructions, file->run());
    announce(settings, *plan, *instructions, *file);
    deadline = deadline_of(settings, start);
    if (deadline) spdlog::info("will save and stop within {}", format_seconds(*deadline - wall_seconds()));
  });
  const std::optional<std::string> stop =
      Simulation(world, settings, *plan, *instructions, file, deadline).run(workload.sweeps_done);
  world.on_root([&] {
    if (!file->run().complete) {
      spdlog::warn("stopped {}; the run is saved but incomplete, and the same command resumes it",
                   stop.value_or("early"));
    }
    print_results(settings, file->run());
  });
}

}  // namespace

int run_command(const Arguments& arguments) {
  const double start = wall_seconds();
  catch_stop_signals();
  World world;
  try {
    std::optional<RunFile> file;
    if (const auto settings = shared_settings(world, arguments, file))
      run_job(world, *settings, file ? &*file : nullptr, start);
    return 0;
  } catch (const SharedError& error) {
    if (world.root()) spdlog::error("{}", error.what());
    return error.status;
  } catch (const std::exception& error) {  // the other ranks may be waiting for this one
    spdlog::error("rank {} failed: {}", world.rank(), error.what());
    world.abort(1);
  }
}

}  // namespace dualym
