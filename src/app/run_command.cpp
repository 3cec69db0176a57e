#include <spdlog/fmt/ranges.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <thread>

#include "dualym/app/command_line.hpp"
#include "dualym/app/commands.hpp"
#include "dualym/app/dry_run.hpp"
#include "dualym/engine/options/parameter_file.hpp"
#include "dualym/engine/options/target_values.hpp"
#include "dualym/engine/options/text.hpp"
#include "dualym/engine/options/values.hpp"
#include "dualym/engine/parallel/launcher.hpp"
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

constexpr const char* kRunUsage = R"(Usage: dualym run [PARAMETER_FILE] [options]

Simulates, alone or under mpirun or srun, and prints the result table. If the output exists, the run resumes,
and takes the options that are not given from the file. A smaller --target-error, a larger --sweeps, a
longer --beta list or more --replicas extend it. SIGUSR1, SIGTERM, SIGINT and the like make it save and stop.
A parameter file holds the same names as 'name = value' lines. Options override it.

Examples:
  dualym run --lattice 4 --beta 1.4 --target-error 1%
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

void check_launch(const World& world, const Settings& settings) {
  const std::optional<std::string> variable = launched_with_others();
  if (world.size() > 1 || !variable || settings.independent) return;
  throw InputError(fmt::format(
      "{} says that this is one of several processes, but MPI sees only this one; the launcher does not match the MPI "
      "that dualym was built with. Try srun --mpi=pmix or that MPI's own mpirun, or give --independent if each copy "
      "has "
      "its own --output",
      *variable));
}

/// What needs a child process, which some networks do not allow once MPI has started. The input is read here too, as
/// it may come through a pipe. If the launcher hid that this process is the root, it does without those children.
class Prelude {
 public:
  explicit Prelude(const Arguments& arguments) : arguments_(&arguments) {
    if (!may_be_root()) return;
    try {
      if (!given()) return;
      const Settings asked = parse_options(*given());
      if (!asked.overwrite) try_result_early(asked.output);
      if (const auto left = asked.dry_run ? std::nullopt : slurm_seconds_left()) job_end = wall_seconds() + *left;
    } catch (const InputError&) {
      failure_ = std::current_exception();
    }
  }

  const std::optional<GivenOptions>& given() {
    if (failure_) std::rethrow_exception(failure_);
    if (!std::exchange(read_, true)) given_ = given_options(*arguments_);
    return given_;
  }

  std::optional<double> job_end;

 private:
  const Arguments* arguments_;
  bool read_ = false;
  std::optional<GivenOptions> given_;
  std::exception_ptr failure_;
};

/// The root reads and checks the input, as the other ranks may not see the file.
std::optional<Settings> shared_settings(const World& world, Prelude& prelude, std::optional<RunFile>& file) {
  std::vector<std::string> texts;
  world.on_root([&] {
    std::optional<GivenOptions> given = prelude.given();
    if (!given) return;
    check_launch(world, parse_options(*given));
    file.emplace(*given);
    for (const auto& [name, entry] : *given) texts.insert(texts.end(), {name, entry.value});
  });
  world.broadcast(texts);
  if (texts.empty()) return {};
  GivenOptions given;
  for (std::size_t k = 0; k < texts.size(); k += 2) given[texts[k]] = {texts[k + 1], texts[k]};
  return make_settings(given);
}

std::optional<double> deadline_of(const Settings& settings, double start, std::optional<double> job_end) {
  return settings.time_limit ? std::min(start + *settings.time_limit, job_end.value_or(1e300)) : job_end;
}

void record_job(const Settings& settings, const JobPlan& plan, const InstructionSet& instructions, RunRecord& run) {
  run.sweeps = settings.sweeps;
  run.target = settings.target;
  run.execution = {{"ranks", std::to_string(plan.ranks)}};
  const Settings chosen = plan.with_choices(settings, instructions);
  for (const RunOption& option : run_options()) {
    if (option.scope == RunOption::kJob && !option.hint.empty())
      run.execution[attribute_name(option.name)] = option.format(chosen);
  }
}

void log_notes(const RunFile& file) {
  for (const std::string& note : file.notes()) spdlog::warn("{}", note);
  const auto& [no_signal, efficiency, action] = file.advice();
  if (!no_signal.empty()) spdlog::warn("{}", no_signal);
  if (!action.empty()) spdlog::warn("{}", action);
  if (!efficiency.empty()) spdlog::info("{}", efficiency);
}

void announce(const Settings& settings, const JobPlan& plan, const InstructionSet& instructions, RunFile& file) {
  spdlog::info("dualym {}: {} {} with {} on {}, seed {}, {} code", program_version(),
               file.resuming() ? "resuming" : "starting", in_quotes(settings.output), settings.method.algorithm,
               format_extents(settings.model.torus.extents), file.run().seed, instructions.name);
  spdlog::info("model: {} action, cut-off {}", format_action(settings.model.action),
               format_cutoff(settings.model.cutoff));
  if (settings.target.steers())
    spdlog::info("target: {}, to an error of {}", format_target(settings.target),
                 settings.target.stops() ? format_target_error(settings.target) : "as little as the time allows");
  log_notes(file);
  for (const std::string& line : plan.describe()) spdlog::info("{}", line);
}

void print_results(const Settings& settings, const RunRecord& run) {
  const Report report(settings.output, run);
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

/// Every rank plans with the least memory that any has.
JobPlan make_plan(const World& world, const Settings& settings, const Workload& workload) {
  std::array<double, 2> negated{-settings.memory.value_or(share_of_memory(world.ranks_on_node())),
                                -room_within_ulimit()};
  world.max(negated);
  std::optional<JobPlan> plan;
  world.together([&] {
    const auto make = [&] {
      plan.emplace(settings, workload, world.size(), std::max(0.0, -std::max(negated[0], negated[1])));
    };
    return negated[1] > negated[0] ? with_context("within the limit of ulimit -v or -d", make) : make();
  });
  return *plan;
}

/// `file` is null except on the root.
void run_job(World& world, const Settings& settings, RunFile* file, std::optional<double> deadline) {
  const Workload workload(world, world.root() ? &file->run() : nullptr);
  std::vector<std::int64_t> finished{0};
  if (world.root()) {
    const RunRecord& run = file->run();
    const bool done = settings.target.stops() ? run.complete : workload.unfinished(settings.all_sweeps()) == 0;
    finished[0] = done && run.target == settings.target ? 1 : 0;
  }
  world.broadcast(finished);
  if (finished[0] != 0) return world.on_root([&] { report_nothing_to_do(settings, file->run()); });

  const InstructionSet* instructions = find_instruction_set(settings.vector.c_str());
  world.together([&] {
    if (instructions == nullptr)
      throw InputError(fmt::format("--vector {}: this processor lacks that instruction set", settings.vector));
    if (world.root()) file->check_writable();
  });
  const JobPlan plan = make_plan(world, settings, workload);
  if (settings.dry_run) {
    return world.on_root([&] {
      log_notes(*file);
      print_result(describe_dry_run(settings, plan, *instructions, file->run(), file->resuming()));
    });
  }

  world.on_root([&] {
    record_job(settings, plan, *instructions, file->run());
    announce(settings, plan, *instructions, *file);
    if (deadline) spdlog::info("will save and stop within {}", format_seconds(*deadline - wall_seconds()));
  });
  const std::optional<std::string> stop =
      Simulation(world, settings, plan, *instructions, file, deadline).run(std::ranges::max(workload.sweeps_done) == 0);
  world.on_root([&] {
    if (stop && !file->run().complete) {
      spdlog::warn("stopped {}; the run is saved but incomplete, and the same command resumes it", *stop);
    } else if (!file->run().complete) {
      spdlog::warn("the target is not met{}; the run is saved",
                   settings.sweeps > 0 ? fmt::format(" within --sweeps {}", settings.sweeps) : "");
    }
    print_results(settings, file->run());
    if (!file->advice().action.empty()) spdlog::warn("{}", file->advice().action);  // the first is long out of sight
  });
}

}  // namespace

int run_command(const Arguments& arguments) {
  const double start = wall_seconds();
  catch_stop_signals();
  Prelude prelude(arguments);
  forbid_children();
  World world;
  catch_stop_signals();
  try {
    std::optional<RunFile> file;
    if (const auto settings = shared_settings(world, prelude, file))
      run_job(world, *settings, file ? &*file : nullptr,
              world.root() ? deadline_of(*settings, start, prelude.job_end) : std::nullopt);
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
