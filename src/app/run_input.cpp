#include "dualym/app/run_input.hpp"

#include <spdlog/fmt/fmt.h>

#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "dualym/engine/parallel/launcher.hpp"
#include "dualym/engine/schedule/stop.hpp"
#include "dualym/engine/store/own_inputs.hpp"
#include "dualym/engine/support/clock.hpp"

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

std::vector<Flag> flags_for_help(const Theories& theories, const Theory& theory) {
  std::vector<Flag> flags;
  if (theories.size() > 1) flags.push_back(flag_of(all_options(theories).front()));
  for (const RunOption& option : theory.options) {
    if (option.is_for_users()) flags.push_back(flag_of(option));
  }
  return flags;
}

void check_launch(const World& world, const Settings& settings) {
  const std::optional<std::string> variable = launched_with_others();
  if (world.size() > 1 || !variable || settings.independent) return;
  throw InputError(fmt::format(
      "{} says that this is one of several processes, but MPI sees only this one; the launcher does not match the MPI "
      "that dualym was built with. Try srun --mpi=pmix or that MPI's own mpirun, or give --independent if each copy "
      "has its own --output",
      *variable));
}

}  // namespace

std::optional<GivenOptions> given_options(const Theories& theories, const Arguments& arguments) {
  std::vector<Flag> flags;
  for (const RunOption& option : all_options(theories)) flags.push_back(flag_of(option));
  const CommandLine line = read_command_line(arguments, flags);
  if (line.asks_for_help()) {
    const Theory* stated = stated_theory(theories, line.as_given());
    print_help(kRunUsage, flags_for_help(theories, stated != nullptr ? *stated : *theories.front()));
    return {};
  }
  GivenOptions given = options_with_parameter_file(theories, line, "run");
  std::vector<std::string> inputs = line.files;
  std::ranges::copy(input_files(all_options(theories), given), std::back_inserter(inputs));
  check_not_an_input(parse_in_any_theory(theories, given).output, inputs);
  return given;
}

Prelude::Prelude(const Theories& theories, const Arguments& arguments) : theories_(&theories), arguments_(&arguments) {
  if (!may_be_root()) return;
  try {
    const std::optional<GivenOptions>& options = given();
    if (!options) return;
    const Settings asked = parse_in_any_theory(theories, *options);
    if (!asked.overwrite) try_result_early(theories, asked.output);
    if (!asked.dry_run) job_end = wall_seconds() + slurm_seconds_left().value_or(kInfinity);
  } catch (const InputError&) {
    failure_ = std::current_exception();
  }
}

const std::optional<GivenOptions>& Prelude::given() {
  if (failure_) std::rethrow_exception(failure_);
  if (!std::exchange(read_, true)) given_ = given_options(*theories_, *arguments_);
  return given_;
}

std::optional<Settings> Prelude::shared_settings(const World& world, std::optional<RunFile>& file) {
  std::vector<std::string> texts;
  world.on_root([&] {
    std::optional<GivenOptions> options = given();
    if (!options) return;
    check_launch(world, parse_in_any_theory(*theories_, *options));
    file.emplace(*theories_, *options);
    for (const auto& [name, entry] : *options) texts.insert(texts.end(), {name, entry.value});
  });
  world.broadcast(texts);
  if (texts.empty()) return {};
  GivenOptions options;
  for (std::size_t k = 0; k < texts.size(); k += 2) options[texts[k]] = {texts[k + 1], texts[k]};
  return make_settings(chosen_theory(*theories_, options), options);
}

}  // namespace dualym
