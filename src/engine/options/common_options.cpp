#include "dualym/engine/options/common_options.hpp"

#include <spdlog/fmt/fmt.h>
#include <spdlog/fmt/ranges.h>

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "dualym/engine/options/coupling_lists.hpp"
#include "dualym/engine/options/target_values.hpp"
#include "dualym/engine/options/text.hpp"
#include "dualym/engine/options/values.hpp"
#include "dualym/engine/support/errors.hpp"

namespace dualym {
namespace {

const std::vector<std::string_view> kProgressNames{"auto", "line", "log", "none"};
const std::vector<std::string_view> kVectorNames{"auto", "scalar", "avx2", "avx512"};

std::string exact_seconds(double seconds) { return fmt::format("{}s", seconds); }

RunOption job_switch(const char* name, std::string_view help, bool Settings::*flag) {
  return {name,
          RunOption::kJob,
          "",
          "",
          help,
          [flag](std::string_view v, Settings& s) { s.*flag = parse_switch(v); },
          [flag](const Settings& s) { return fmt::to_string(s.*flag); }};
}

std::vector<RunOption> common_options() {
  using Text = std::string_view;
  using enum RunOption::Scope;
  using enum RunOption::Storage;
  return {
      {"algorithm", kPool, "NAME", "", "how the theory is sampled",
       [](Text v, Settings& s) { s.algorithm = s.theory->parse_algorithm(v).name; },
       [](const Settings& s) { return s.algorithm; }, kSpecial},
      {"target-error", kExtent, "E", "",
       "run until the target's 3 sigma error is within 0.1% of its mean or an absolute 1e-4, with no warning of "
       "length; 'any' asks only for the latter",
       [](Text v, Settings& s) { parse_target_error(v, s.target); },
       [](const Settings& s) { return s.target.stops() ? OptionText(format_target_error(s.target)) : std::nullopt; },
       kText, Syntax::kError},
      {"target", kExtent, "NAME", "", "the result to spend the time on: NAME, or NAME:LABELS for one entry",
       [](Text v, Settings& s) { parse_target(v, s.target); },
       [](const Settings& s) { return s.target.steers() ? OptionText(format_target(s.target)) : std::nullopt; }},
      {"sweeps", kExtent, "N", "",
       "measured sweeps for each replica; 1e6 is accepted (default: 10000; with a target error, a ceiling with no "
       "default)",
       [](Text v, Settings& s) { s.sweeps = parse_count_or_none(v, kMaxSweeps); },
       [](const Settings& s) { return count_or_unset(s.sweeps); }, kInteger},
      {"thermalization", kChains, "N", "", "sweeps discarded first; with a target it is a floor",
       [](Text v, Settings& s) { s.thermalization = parse_count(v, 0, kMaxSweeps); },
       [](const Settings& s) { return std::to_string(s.thermalization); }, kInteger},
      {"replicas", kExtent, "N", "",
       "independent chains for each point (default: 8; 2 with a target, where it is a floor)",
       [](Text v, Settings& s) { s.replicas = static_cast<int>(parse_count(v, 1, kMaxReplicas)); },
       [](const Settings& s) { return std::to_string(s.replicas); }, kSpecial},
      {"seed", kChains, "N", "", "64-bit integer (default: drawn, logged and stored; on resuming, the file's)",
       [](Text v, Settings& s) { s.seed = parse_seed(v); },
       [](const Settings& s) { return s.seed ? std::to_string(*s.seed) : "drawn at the start"; }, kSpecial},
      {"output", kJob, "FILE", "dualym.h5", "HDF5 file for the results and the checkpoint",
       [](Text v, Settings& s) {
         if (v.empty()) throw InputError("it needs a file name");
         s.output = v;
       },
       [](const Settings& s) { return printable(s.output); }, kText, Syntax::kOutput},
      {"time-limit", kJob, "T", "",
       "save and stop before 90s, 30m, 12h, 12:00:00 or 1-00:00:00 is up (and always before the SLURM job's end)",
       [](Text v, Settings& s) { s.time_limit = parse_seconds(v); },
       [](const Settings& s) { return if_set(s.time_limit, exact_seconds); }},
      {"checkpoint-every", kJob, "T", "10m", "time between checkpoints",
       [](Text v, Settings& s) { s.checkpoint_every = parse_seconds(v); },
       [](const Settings& s) { return exact_seconds(s.checkpoint_every); }},
      job_switch("overwrite", "start afresh over an existing file", &Settings::overwrite),
      job_switch("chained", "this is one of a chain of jobs: refuse overwrite, which would erase the last one's work",
                 &Settings::chained),
      job_switch("independent", "this process is meant to run alone, although its launcher started others",
                 &Settings::independent),
      job_switch("dry-run", "print the options as understood, the layout, the memory and the time needed, then stop",
                 &Settings::dry_run),
      {"memory", kJob, "SIZE", "", "memory for each rank, as in 4G (default: its share of the node's or the job's)",
       [](Text v, Settings& s) { s.memory = parse_bytes(v); },
       [](const Settings& s) { return if_set(s.memory, format_bytes); }},
      {"vector", kJob, "NAME", "auto", "instruction set: auto, scalar, avx2 or avx512; all give the same bins",
       [](Text v, Settings& s) { s.vector = kVectorNames[parse_choice(v, kVectorNames)]; },
       [](const Settings& s) { return s.vector; }},
      {"sigmas", kJob, "N", "3", "the result table shows this many sigma; --target-error is always 3",
       [](Text v, Settings& s) { s.sigmas = parse_sigmas(v); },
       [](const Settings& s) { return fmt::to_string(s.sigmas); }},
      {"progress", kJob, "NAME", "auto", "line (one that updates), log (occasional plain lines), none or auto",
       [](Text v, Settings& s) { s.progress = static_cast<ProgressStyle>(parse_choice(v, kProgressNames)); },
       [](const Settings& s) { return std::string(kProgressNames[static_cast<int>(s.progress)]); }},
  };
}

}  // namespace

RunOption common_option(std::string_view name, std::string_view help) {
  for (RunOption& option : common_options()) {
    if (option.name != name) continue;
    if (!help.empty()) option.help = help;
    return option;
  }
  throw std::logic_error("the engine has no option " + std::string(name));
}

std::vector<RunOption> with_common_options(std::vector<RunOption> table) {
  for (RunOption& option : common_options()) {
    if (std::ranges::count(table, option.name, &RunOption::name) == 0) table.push_back(std::move(option));
  }
  return table;
}

RunOption coupling_option(const std::string& name, std::string_view hint, std::string_view fallback,
                          std::string_view help, double (*parse)(std::string_view)) {
  const auto apply = [name, parse](std::string_view text, Settings& settings) {
    settings.couplings[name] = parse_coupling_list(text, parse);
  };
  const auto format = [name](const Settings& settings) -> OptionText {
    if (!settings.couplings.contains(name)) return {};
    return joined(settings.couplings.at(name), ", ", show_coupling);
  };
  return {name, RunOption::kExtent, hint, fallback, help, apply, format, RunOption::kSpecial, Syntax::kList};
}

OptionText count_or_unset(std::int64_t count) { return count == 0 ? std::nullopt : OptionText(std::to_string(count)); }

std::int64_t parse_count_or_none(std::string_view text, std::int64_t most) {
  return normalise(text) == RunOption::kUnset ? 0 : parse_count(text, 1, most);
}

}  // namespace dualym
