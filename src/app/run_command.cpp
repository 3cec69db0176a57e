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

Simulates, alone or under mpirun or srun, and prints the result table. The same command run again
resumes, and a larger --sweeps extends. SIGUSR1, SIGTERM and SIGINT make it save and stop.
A parameter file holds the same names as 'name = value' lines. Options override it.

Examples:
  dualym run --lattice 4 --beta 1.4
  mpirun -np 8 dualym run --lattice 8 --beta 1.0:1.8:0.1 --algorithm dual-summed --output scan.h5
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
std::optional<Settings> shared_settings(const World& world, const Arguments& arguments) {
  std::vector<std::string> texts;
  world.on_root([&] {
    const std::optional<GivenOptions> given = given_options(arguments);
    if (!given) return;
    make_settings(*given);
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

void announce(const Settings& settings, const JobPlan& plan, const InstructionSet& instructions,
              Checkpoints& checkpoints) {
  RunRecord& run = checkpoints.run();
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
  spdlog::info("dualym {}: {} {} with {} on {}, seed {}, {} code", program_version(),
               checkpoints.resuming() ? "resuming" : "starting", in_quotes(settings.output),
               traits(settings.method.algorithm).name, format_extents(settings.model.torus.extents), run.seed,
               instructions.name);
  for (const std::string& line : plan.describe()) spdlog::info("{}", line);
}

void print_results(const Settings& settings, const RunRecord& run) {
  const Report report(settings.output, run);
  log_warnings(report);
  print_result(format_table(report));
}

void run_job(World& world, const Settings& settings, double start) {
  std::array<double, 1> negated_memory{-settings.memory.value_or(memory_for_rank(world.ranks_on_node()))};
  world.max(negated_memory);
  const InstructionSet* instructions = find_instruction_set(settings.vector.c_str());
  std::optional<JobPlan> plan;
  const auto make_plan = [&](std::size_t chains) {
    world.together([&] {
      if (instructions == nullptr)
        throw InputError(fmt::format("--vector {}: this processor lacks that instruction set", settings.vector));
      plan.emplace(settings, chains, world.size(), -negated_memory[0]);
    });
  };
  make_plan(settings.betas.size() * settings.replicas);

  Checkpoints checkpoints(world, settings);
  const std::vector<std::int64_t> sweeps_done = checkpoints.sweeps_done();
  const std::size_t unfinished = std::ranges::count_if(
      sweeps_done, [&](std::int64_t done) { return done < settings.method.thermalization + settings.sweeps; });
  if (unfinished == 0) {
    return world.on_root([&] {
      spdlog::info("{} is already complete for {} sweeps, so there is nothing to do; a larger --sweeps extends it",
                   in_quotes(settings.output), settings.sweeps);
      print_results(settings, checkpoints.run());
    });
  }
  make_plan(unfinished);
  if (settings.dry_run)
    return world.on_root([&] { print_result(fmt::format("{}\n", fmt::join(plan->describe(), "\n"))); });

  std::optional<double> deadline;
  world.on_root([&] {
    announce(settings, *plan, *instructions, checkpoints);
    deadline = deadline_of(settings, start);
    if (deadline) spdlog::info("will save and stop within {}", format_seconds(*deadline - wall_seconds()));
  });
  const std::optional<std::string> stop =
      Simulation(world, settings, *plan, *instructions, checkpoints, deadline).run(sweeps_done);
  world.on_root([&] {
    if (!checkpoints.run().complete)
      spdlog::warn("stopped {}; the run is saved but incomplete, and the same command resumes it",
                   stop.value_or("early"));
    print_results(settings, checkpoints.run());
  });
}

}  // namespace

int run_command(const Arguments& arguments) {
  const double start = wall_seconds();
  catch_stop_signals();
  World world;
  try {
    if (const std::optional<Settings> settings = shared_settings(world, arguments)) run_job(world, *settings, start);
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
