#include "dualym/engine/options/settings.hpp"

#include <spdlog/fmt/fmt.h>
#include <spdlog/fmt/ranges.h>

#include "dualym/engine/options/target_values.hpp"
#include "dualym/engine/options/text.hpp"
#include "dualym/engine/options/theory.hpp"
#include "dualym/engine/parallel/launcher.hpp"
#include "dualym/engine/support/errors.hpp"

namespace dualym {
namespace {

constexpr std::int64_t kDefaultSweeps = 10000;
constexpr int kDefaultReplicas = 8;
// A run with a target adds replicas and discards sweeps as its data ask, so it starts with less.
constexpr int kSteeredReplicas = 2;
constexpr int kSteeredThermalizationDivisor = 5;

bool is_steered(const Settings& settings) { return settings.target.steers() || settings.target.stops(); }

void fill_in_lengths(const GivenOptions& given, Settings& settings) {
  if (!given.contains("thermalization")) {
    settings.thermalization = settings.chosen_algorithm().default_thermalization;
    if (is_steered(settings)) settings.thermalization /= kSteeredThermalizationDivisor;
  }
  if (!given.contains("replicas")) settings.replicas = is_steered(settings) ? kSteeredReplicas : kDefaultReplicas;
  if (!given.contains("sweeps") && !ends_by_itself(settings)) settings.sweeps = kDefaultSweeps;
}

void check_length(const GivenOptions& given, const Settings& settings) {
  if (settings.sweeps == 0 && !is_steered(settings)) throw InputError("--sweeps none needs --target-error or --target");
  if (settings.chained && settings.overwrite) {
    throw InputError(given.at("overwrite").origin +
                     ": with overwrite, each job of the chain would erase the work of the last");
  }
}

void check_all_are_heeded(const GivenOptions& given, const Settings& settings) {
  for (const auto& [name, entry] : given) {
    if (settings.theory->heeds(settings.chosen_algorithm(), name)) continue;
    throw InputError(fmt::format("{} applies to --algorithm {} only", entry.origin,
                                 fmt::join(settings.theory->algorithms_listing(name), " or ")));
  }
}

void check_point_count(const Settings& settings) {
  const std::size_t chains = settings.point_count() * settings.replicas;
  if (chains <= kMaxChains) return;
  const CouplingNames& names = settings.theory->couplings;
  throw InputError(
      fmt::format("{} values times replicas make {} chains, above the limit of {}; lower --replicas, or split "
                  "--{} over several runs",
                  fmt::join(names, " times "), chains, kMaxChains, fmt::join(names, " or --")));
}

void settle_target(Settings& settings) {
  Target& target = settings.target;
  const Design design = settings.chosen_algorithm().design(settings.model);
  if (!target.steers()) target.result = default_target(*settings.theory, settings.model, design);
  with_context("--target " + in_quotes(format_target(target)),
               [&] { resolve_target(*settings.theory, design, target); });
}

}  // namespace

const Algorithm& Settings::chosen_algorithm() const { return theory->parse_algorithm(algorithm); }

std::vector<Couplings> Settings::points() const {
  std::vector<std::vector<double>> lists;
  for (const std::string& name : theory->couplings) lists.push_back(couplings.at(name));
  return all_combinations(lists);
}

std::size_t Settings::point_count() const {
  std::size_t count = 1;
  for (const auto& [name, values] : couplings) count *= values.size();
  return count;
}

OptionText RunOption::in_a_command(const Settings& settings) const {
  const OptionText value = format(settings);
  if (value && syntax == Syntax::kDocument) return shell_word(*value);
  return is_switch() && value == "false" ? std::nullopt : value;
}

Settings default_settings(const Theory& theory) {
  Settings settings{.theory = &theory, .model = theory.blank_model};
  for (const RunOption& option : theory.options) {
    if (!option.fallback.empty()) option.apply(option.fallback, settings);
  }
  return settings;
}

Settings parse_options(const Theory& theory, const GivenOptions& given) {
  Settings settings = default_settings(theory);
  for (const RunOption& option : theory.options) {
    const auto found = given.find(option.name);
    if (found == given.end()) continue;
    const Given& entry = found->second;
    with_context(entry.origin + " " + in_quotes(entry.value), [&] { option.apply(entry.value, settings); });
  }
  return settings;
}

std::vector<std::string> input_files(const std::vector<RunOption>& options, const GivenOptions& given) {
  std::vector<std::string> files;
  for (const RunOption& option : options) {
    const bool names_a_file = option.syntax == Syntax::kPath || option.syntax == Syntax::kDocument;
    if (names_a_file && given.contains(option.name)) files.push_back(given.at(option.name).value);
  }
  return files;
}

void check_required(const Theory& theory, const GivenOptions& given, std::string_view command) {
  for (const std::string& name : theory.required) {
    const auto stand_in = theory.stand_ins.find(name);
    if (!given.contains(name) && (stand_in == theory.stand_ins.end() || !given.contains(stand_in->second)))
      throw InputError(fmt::format("--{} is required; see 'dualym {} --help'", name, command));
  }
}

bool ends_by_itself(const Settings& settings) {
  const bool limited = settings.time_limit || is_in_a_slurm_job();
  return settings.target.stops() || (settings.target.steers() && limited);
}

Settings make_settings(const Theory& theory, const GivenOptions& given) {
  Settings settings = parse_options(theory, given);
  check_required(theory, given, "run");
  if (!given.contains("algorithm")) settings.algorithm = theory.default_algorithm(settings.model).name;
  fill_in_lengths(given, settings);
  check_length(given, settings);
  check_all_are_heeded(given, settings);
  theory.complete(given, settings);
  check_point_count(settings);
  if (is_steered(settings)) settle_target(settings);
  return settings;
}

}  // namespace dualym
