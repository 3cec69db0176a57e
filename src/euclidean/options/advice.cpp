#include "dualym/euclidean/options/advice.hpp"

#include <spdlog/fmt/fmt.h>
#include <spdlog/fmt/ranges.h>

#include <algorithm>

#include "dualym/engine/options/run_options.hpp"
#include "dualym/engine/options/text.hpp"
#include "dualym/euclidean/samplers/algorithms.hpp"
#include "dualym/euclidean/samplers/frontier.hpp"

namespace dualym {
namespace {

/// The user's run with some options changed, for some beta values, into a file of its own.
std::string other_run(const Settings& settings, const GivenOptions& given, const std::vector<double>& betas,
                      const NamedValues& changes) {
  std::map<std::string, std::string> options(changes.begin(), changes.end());
  const Algorithm& algorithm = *find_algorithm(options.at("algorithm"));
  options["beta"] = fmt::format("{}", fmt::join(betas, ","));
  for (const RunOption& option : run_options()) {
    const std::string name(option.name);
    const bool of_the_chains = option.scope == RunOption::kMethod || option.scope == RunOption::kChains;
    if (given.contains(name) && takes_option(algorithm, name) && !of_the_chains &&
        (option.scope != RunOption::kJob || name == "time-limit"))
      options.emplace(name, option.format(settings));
  }
  std::string command = "'dualym run";
  for (const auto& [name, value] : options) {
    if (value != "false" && (value != "none" || name == "cutoff"))
      command += " --" + name + (value == "true" ? "" : " " + shell_word(value));
  }
  const std::string stem =
      settings.output.substr(0, settings.output.size() - (settings.output.ends_with(".h5") ? 3 : 0));
  return command + " --output " + shell_word(fmt::format("{}-{}.h5", stem, changes.front().second)) + "'";
}

/// A cut-off that the user chose stays, unless it gives link variables a sign problem or heavy tails too.
NamedValues to_algorithm(const Algorithm& algorithm, const Model& model, const GivenOptions& given,
                         const std::vector<double>& betas) {
  const auto near_zero = [&](double beta) {
    return CharacterExpansion(model.action, beta, model.cutoff).minimum() < 1e-3;
  };
  NamedValues changes{{"algorithm", std::string(algorithm.name)}};
  const bool by_default = model.action == Action::kWilson && !given.contains("cutoff");
  if (&algorithm == &conventional_algorithm() && (by_default || std::ranges::any_of(betas, near_zero)))
    changes.emplace_back("cutoff", "none");
  return changes;
}

std::string advise_of_the_sign(const Settings& settings, const GivenOptions& given) {
  constexpr double kSweepsToATarget = 1e6;
  const double sweeps =
      settings.sweeps > 0 ? static_cast<double>(settings.sweeps) * settings.replicas : kSweepsToATarget;
  std::vector<double> lost = settings.betas;
  std::erase_if(lost, [&](double beta) { return may_have_signal(settings.algorithm(), settings.model, beta, sweeps); });
  if (lost.empty()) return "";
  return fmt::format(
      "at beta {}, {} will have no signal on this lattice, as measured in docs/choosing.md; {} has one",
      fmt::join(lost, ", "), settings.method.algorithm,
      other_run(settings, given, lost, to_algorithm(conventional_algorithm(), settings.model, given, lost)));
}

std::string advise_of_efficiency(const Settings& settings, const GivenOptions& given) {
  const Algorithm* better = far_better_than(settings.algorithm(), settings.model, settings.betas.front());
  const auto agrees = [&](double beta) {
    return far_better_than(settings.algorithm(), settings.model, beta) == better;
  };
  const bool needs_links = given.contains("start-from") || given.contains("save-every");
  if (better == nullptr || needs_links || !std::ranges::all_of(settings.betas, agrees)) return "";
  return fmt::format(
      "--algorithm {} is over ten times as efficient here: {}", better->name,
      other_run(settings, given, settings.betas, to_algorithm(*better, settings.model, given, settings.betas)));
}

/// The paper's heat kernel ends at 2.1, and the scaling window of the Wilson action starts just above.
std::string advise_of_the_action(const Settings& settings, const GivenOptions& given) {
  const bool scaling = std::ranges::any_of(settings.betas, [](double beta) { return beta > 2.14; });
  if (given.contains("action") || (!scaling && settings.model.cutoff && !given.contains("start-from"))) return "";
  const NamedValues changes{
      {"action", "wilson"}, {"algorithm", scaling ? "conventional" : settings.method.algorithm}, {"cutoff", "none"}};
  return "this run has the heat-kernel action, which is the default, but the literature uses Wilson's, whose values "
         "differ; for that, run " +
         other_run(settings, given, settings.betas, changes);
}

}  // namespace

Advice advise(const Settings& settings, const GivenOptions& given) {
  const std::string no_signal = advise_of_the_sign(settings, given);
  return {no_signal, no_signal.empty() ? advise_of_efficiency(settings, given) : "",
          advise_of_the_action(settings, given)};
}

}  // namespace dualym
