#include <spdlog/fmt/fmt.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "dualym/app/commands.hpp"
#include "dualym/engine/options/values.hpp"
#include "dualym/engine/parallel/memory.hpp"
#include "dualym/engine/store/leftover.hpp"
#include "dualym/engine/store/output_lock.hpp"
#include "dualym/engine/store/own_inputs.hpp"
#include "dualym/engine/store/result_file.hpp"
#include "dualym/hamiltonian/exact/exact_run.hpp"
#include "dualym/hamiltonian/exact/matrix_file.hpp"
#include "dualym/hamiltonian/theory/theory.hpp"

namespace dualym {
namespace {

constexpr const char* kExactUsage = R"(Usage: dualym exact [PARAMETER_FILE] [options]

Diagonalizes the truncated Kogut-Susskind Hamiltonian, and prints what 'dualym summary' would, with no error.
The ground state and the gap come from the method of Lanczos, and temperatures from the whole spectrum.
Lowest levels that are equal, or too close to resolve, are averaged, with the warning 'degenerate'.

The result 'gap' is the lowest level with no momentum: the lowest that K, the sum of j(j+1), reaches from the ground
state. The true gap is 'spectral_gap', from --dispersion. On 4x4 at cut-off 1/2 and g^2 = 1.3 they are 4.272 and 2.806.

Examples:
  dualym exact --lattice 3x3 --cutoff 1/2 --g2 1.0,1.6 --temperature 0,0.5 --gap
  dualym exact --lattice 3x3 --cutoff 1/2 --g2 1.5 --levels 6 --dispersion --region 0,0-2 --evolve 0:3:0.5
)";

const std::vector<Flag> kOutputFlags{
    {"format", "NAME", "table, csv, json or latex (default: table)"},
    {"output", "FILE", "also write a result file, for summary, compare, dualym-plot and Python"},
    {"matrix", "FILE", "write K, W and the basis; --g2 may then be left out"},
    {"overwrite", "", "replace those files"},
    {"threads", "N", "the most that it may start (default: its cores, or $OMP_NUM_THREADS if that is fewer)"},
    {"dry-run", "", "print the number of states and the memory needed, then stop"},
    kSigmasFlag};

bool applies_to_exact(const RunOption& option) {
  const bool is_for_sampling = option.name == "algorithm" || option.name == "projection" || option.name == "time-step";
  if (!option.is_for_users() || is_for_sampling) return false;
  return option.scope <= RunOption::kPool || option.syntax == Syntax::kList || option.name == "memory";
}

std::vector<Flag> exact_flags(const Theory& theory) {
  std::vector<Flag> flags{{kTheoryOption, "NAME", "hamiltonian, which is the only one"}};
  for (const RunOption& option : theory.options) {
    if (applies_to_exact(option)) flags.push_back(flag_of(option));
  }
  flags.insert(flags.end(), kOutputFlags.begin(), kOutputFlags.end());
  return flags;
}

/// Of a run's parameter file, it takes the model and the couplings.
Settings exact_settings(const Theories& theories, const Theory& theory, const CommandLine& line, bool needs_g2) {
  GivenOptions given = options_with_parameter_file(theories, line, "exact");
  given.emplace(kTheoryOption, Given{std::string(theory.name), "exact"});
  if (&chosen_theory(theories, given) != &theory) throw InputError("exact solves --theory hamiltonian only");
  std::erase_if(given, [&](const auto& entry) {
    const RunOption* option = theory.find_option(entry.first);
    return option == nullptr || !applies_to_exact(*option);
  });
  if (!needs_g2) given.emplace("g2", Given{"1", "--g2"});
  check_required(theory, given, "exact");
  for (const char* flag : {"output", "matrix"}) {
    if (line.flags.contains(flag)) check_not_an_input(line.flags.at(flag), input_files(theory.options, given));
  }
  return make_settings(theory, given);
}

hamiltonian::Threads threads_of(const CommandLine& line) {
  constexpr int kMostThreads = 4096;
  if (!line.flags.contains("threads")) return hamiltonian::Threads(hamiltonian::Threads::given());
  return hamiltonian::Threads(static_cast<int>(
      with_context("--threads", [&] { return parse_count(line.flags.at("threads"), 1, kMostThreads); })));
}

/// Locks the file that a flag names, if it is given.
void claim(const CommandLine& line, const std::string& flag, std::optional<OutputLock>& lock) {
  if (!line.flags.contains(flag)) return;
  const std::string& name = line.flags.at(flag);
  check_not_an_input(name, line.files);
  check_new_output(lock.emplace(name).target(), name, line.flags.contains("overwrite"));
}

/// What a command has to do. Making it refuses whatever will not fit.
struct ExactWork {
  std::optional<hamiltonian::PlannedSector> matrix;
  std::vector<hamiltonian::PlannedSector> sectors;

  [[nodiscard]] std::string describe() const {
    std::string text = matrix ? fmt::format("the matrix at {}\n", matrix->describe()) : "";
    for (const hamiltonian::PlannedSector& sector : sectors) text += sector.describe() + "\n";
    return text;
  }
};

/// Throws std::runtime_error if a point has failed, but only once all the others are written and printed.
void deliver(RunRecord run, const CommandLine& line, const std::optional<OutputLock>& output) {
  const std::string name = line.value_or("output", hamiltonian::kExactAlgorithm);
  run.execution["output"] = printable(name);
  std::vector<Report> reports;
  const Report& report = reports.emplace_back(name, std::move(run), analysis_options(line));
  if (output) ResultWriter(output->target(), report.run, report.points).commit();
  print_reports(reports, report_format(line));
  if (const std::size_t failed = hamiltonian::failed_points(report.run); failed > 0) {
    throw std::runtime_error(
        fmt::format("{} of the {} points failed; their warnings give the cause", failed, report.points.size()));
  }
}

}  // namespace

int exact_command(const Theories& theories, const Arguments& arguments) {
  const Theory& theory = hamiltonian::hamiltonian_theory();
  if (std::ranges::count(arguments, "--beta") > 0)
    throw InputError("--beta applies to --theory euclidean only; exact takes --g2");
  const auto line = parse_command_line(arguments, kExactUsage, exact_flags(theory));
  if (!line) return 0;
  report_format(*line);  // a mistake in these must not wait for the solution
  analysis_options(*line);
  const bool matrix_alone =
      line->flags.contains("matrix") && !line->flags.contains("g2") && !line->flags.contains("output");
  const Settings settings = exact_settings(theories, theory, *line, !matrix_alone);
  spare_address_space();
  const hamiltonian::Resources resources{settings.memory.value_or(std::min(share_of_memory(1), room_within_ulimit())),
                                         threads_of(*line)};

  ExactWork work;
  if (line->flags.contains("matrix")) work.matrix = hamiltonian::plan_matrix(settings, resources);
  if (!matrix_alone) work.sectors = hamiltonian::plan_solution(settings, resources);
  if (line->flags.contains("dry-run")) {
    print_result(
        fmt::format("{}memory: {}, for one of these at a time\n", work.describe(), format_bytes(resources.memory)));
    return 0;
  }

  remove_leftovers_on_signals();
  std::optional<OutputLock> output;
  std::optional<OutputLock> matrix;
  claim(*line, "output", output);
  claim(*line, "matrix", matrix);
  if (matrix && work.matrix) {
    spdlog::info("writing the matrix at {}", work.matrix->describe());
    hamiltonian::write_matrix_file(matrix->target(), settings, *work.matrix);
  }
  if (!matrix_alone) deliver(hamiltonian::exact_run(settings, work.sectors, resources), *line, output);
  return 0;
}

}  // namespace dualym
