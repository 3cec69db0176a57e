#include "dualym/app/program.hpp"

#include <spdlog/fmt/fmt.h>
#include <spdlog/sinks/stdout_sinks.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <csignal>
#include <cstdlib>
#include <map>
#include <string>

#include "dualym/app/command_line.hpp"
#include "dualym/app/commands.hpp"
#include "dualym/engine/options/text.hpp"
#include "dualym/engine/parallel/launcher.hpp"
#include "dualym/engine/support/errors.hpp"
#include "dualym/engine/support/version.hpp"

namespace dualym {
namespace {

constexpr const char* kOverview = R"(Usage: dualym COMMAND [options]

Simulates SU(2) lattice Yang-Mills theory as a spin foam: in four Euclidean dimensions, and as the
Kogut-Susskind Hamiltonian with a cut-off on its spins.

Commands:
  run       simulate, alone or under mpirun or srun, and print the results
  exact     diagonalize the Hamiltonian on a small lattice
  summary   print the results in files, also those of a run still going
  compare   list two files' differences in sigma
  merge     pool independent runs
  inspect   verify gauge configurations in the NERSC or ILDG format
  export    write a chain's links in one of those
  weight    print the exact Haar integral of a spin foam

Examples:
  dualym run --lattice 16x16 --cutoff 1/2 --g2 1 --target-error 0.1%
  mpirun -np 2 dualym run --lattice 8 --beta 1.0:1.6:0.1 --output scan.h5

'dualym run --theory hamiltonian --help' lists that theory's options.
'dualym COMMAND --help' lists a command's options, and 'dualym --version' gives the version.
Exit status 2 means bad input, and 1 a failure while running.
)";

int dispatch(const Theories& theories, const std::string& program, const std::string& name,
             const Arguments& arguments) {
  if (name == "run") return run_command(theories, arguments);
  if (is_a_spare_copy(program)) return 0;  // the other commands are left to one rank
  const std::map<std::string, int (*)(const Theories&, const Arguments&)> commands{
      {"exact", exact_command},  {"summary", summary_command}, {"compare", compare_command},
      {"merge", merge_command},  {"inspect", inspect_command}, {"export", export_command},
      {"weight", weight_command}};
  if (commands.contains(name)) return commands.at(name)(theories, arguments);
  if (name == "--help" || name == "-h" || name == "help") {
    print_result(kOverview);
  } else if (name == "--version") {
    print_result(fmt::format("dualym {} (commit {})\n", program_version(), program_commit()));
  } else {
    throw InputError(
        (name.empty() ? "a command is needed" : "unknown command " + in_quotes(name)) +
        "; the commands are run, exact, summary, compare, merge, inspect, export and weight; see 'dualym --help'");
  }
  return 0;
}

}  // namespace

int run_program(const Theories& theories, int argc, char** argv) {
  try {
    spdlog::set_default_logger(spdlog::stderr_logger_mt("dualym"));
    spdlog::set_pattern("[%Y-%m-%d %T] %l: %v");
    std::signal(SIGXFSZ, SIG_IGN);  // a limit on file size then reads as a failed write
    return dispatch(theories, argc > 0 ? argv[0] : "", argc > 1 ? argv[1] : "",
                    {argv + std::min(argc, 2), argv + argc});
  } catch (const InputError& error) {
    spdlog::error("{}", error.what());
    return 2;
  } catch (const std::exception& error) {
    spdlog::error("{}", error.what());
    return 1;
  }
}

}  // namespace dualym
