#include "dualym/engine/schedule/saving/resuming.hpp"

#include <spdlog/fmt/fmt.h>
#include <spdlog/fmt/ranges.h>

#include <algorithm>
#include <filesystem>
#include <optional>
#include <set>
#include <vector>

#include "dualym/engine/options/coupling_lists.hpp"
#include "dualym/engine/options/run_options.hpp"
#include "dualym/engine/options/text.hpp"
#include "dualym/engine/options/theory.hpp"
#include "dualym/engine/support/errors.hpp"

namespace dualym {
namespace {

std::filesystem::path folder_of(const std::string& file) { return std::filesystem::absolute(file).parent_path(); }

/// With the relative paths, which started from one folder, starting from another.
Settings rebased(Settings settings, const std::filesystem::path& from, const std::filesystem::path& to) {
  for (const RunOption& option : settings.theory->options) {
    const OptionText path = option.syntax == Syntax::kPath ? option.format(settings) : std::nullopt;
    if (path && std::filesystem::path(*path).is_relative())
      option.apply(proximate(from / *path, to).string(), settings);
  }
  return settings;
}

/// Each is read after the file's earlier ones, as a place is only understood on its lattice.
void check_same_chains(const Settings& stored, const GivenOptions& given) {
  Settings asked = default_settings(*stored.theory);
  for (const RunOption& option : stored.theory->options) {
    if (option.scope > RunOption::kChains) continue;
    const auto entry = given.find(option.name);
    if (entry == given.end()) {
      if (const OptionText text = option.whole(stored); text && option.scope == RunOption::kTheory)
        option.apply(*text, asked);
      continue;
    }
    with_context(entry->second.origin + " " + in_quotes(entry->second.value),
                 [&] { option.apply(entry->second.value, asked); });
    if (option.compared(stored) != option.compared(asked))
      throw InputError(
          fmt::format("it was run with {} {}, not {}", option.name, option.compared(stored), option.compared(asked)));
  }
}

void check_none_is_dropped(const std::string& name, const std::vector<double>& stored,
                           const std::vector<double>& asked) {
  const auto is_listed = [&](double value) {
    return std::ranges::any_of(asked, [&](double other) { return same_coupling(value, other); });
  };
  if (std::ranges::all_of(stored, is_listed)) return;
  throw InputError(fmt::format("it was run with {} {}, not {}; chains are never dropped, so list those too", name,
                               format_coupling_list(stored), format_coupling_list(asked)));
}

/// A new target is not held to the last job's sweeps, nor to the error of another result.
std::set<std::string> superseded_options(const Settings& asked, const GivenOptions& given) {
  std::set<std::string> names;
  if (ends_by_itself(asked)) names.insert("sweeps");
  if (given.contains("target")) names.insert("target-error");
  if (given.contains("target-error") && !asked.target.stops()) names.insert("target");
  return names;
}

}  // namespace

void check_resumable(const RunRecord& run, const GivenOptions& given) {
  const Settings stored = settings_of(run);
  const Settings asked = parse_options(*run.theory, given);
  check_same_chains(stored, given);
  for (const std::string& name : run.theory->couplings) {
    if (given.contains(name)) check_none_is_dropped(name, stored.couplings.at(name), asked.couplings.at(name));
  }
  if (given.contains("replicas") && asked.replicas < run.replicas) {
    throw InputError(
        fmt::format("it was run with replicas {}, not {}; chains are never dropped", run.replicas, asked.replicas));
  }
}

void take_stored_options(const RunRecord& run, const std::string& file, GivenOptions& given) {
  const Theory& theory = *run.theory;
  const std::set<std::string> superseded = superseded_options(parse_options(theory, given), given);
  const Settings stored = rebased(settings_of(run), folder_of(file), std::filesystem::current_path());
  const Algorithm& algorithm = stored.chosen_algorithm();
  for (const RunOption& option : theory.options) {
    if (option.scope == RunOption::kJob || superseded.contains(option.name)) continue;
    if (const OptionText text = option.whole(stored); text && theory.heeds(algorithm, option.name))
      given.emplace(option.name, Given{*text, "the file's " + option.name});
  }
}

AnyModel model_beside(const Settings& settings, const std::string& file) {
  return rebased(settings, std::filesystem::current_path(), folder_of(file)).model;
}

}  // namespace dualym
