#include "dualym/euclidean/options/advice.hpp"

#include <spdlog/fmt/fmt.h>
#include <spdlog/fmt/ranges.h>

#include <algorithm>
#include <cstddef>
#include <map>
#include <string>
#include <utility>

#include "dualym/engine/chain/remedies.hpp"
#include "dualym/engine/options/coupling_lists.hpp"
#include "dualym/engine/options/target_values.hpp"
#include "dualym/engine/options/text.hpp"
#include "dualym/engine/support/errors.hpp"
#include "dualym/euclidean/samplers/algorithms.hpp"
#include "dualym/euclidean/samplers/frontier.hpp"
#include "dualym/euclidean/samplers/model.hpp"
#include "dualym/euclidean/samplers/observables.hpp"
#include "dualym/euclidean/samplers/torus_algorithm.hpp"

namespace dualym::euclidean {
namespace {

constexpr double kSweepsToATarget = 1e6;

class Advice {
 public:
  Advice(const Settings& settings, const GivenOptions& given)
      : settings_(settings),
        given_(given),
        model_(parameters_of(settings.model).model),
        algorithm_(*find_torus_algorithm(settings.algorithm)),
        betas_(settings.couplings.at("beta")) {}

  std::vector<Note> notes() && {
    on_the_default_cutoff();
    if (algorithm_.review != nullptr) {
      for (const std::string& text : algorithm_.review(model_, parameters_of(settings_.model).method, betas_))
        notes_.push_back({text});
    }
    const std::vector<double> lost = betas_with_no_signal();
    const std::size_t before = notes_.size();
    if (&algorithm_ == &conventional_algorithm()) on_negative_weights();
    if (!lost.empty()) on_the_sign(lost);
    if (notes_.size() == before) on_efficiency();
    on_the_action();
    return std::move(notes_);
  }

 private:
  void on_the_default_cutoff() {
    if (given_.contains("cutoff") || model_.action != Action::kWilson || &algorithm_ != &conventional_algorithm())
      return;
    notes_.push_back(
        {"the Wilson action is cut off at spin 1, which is the default; give --cutoff none for the usual, uncut "
         "action"});
  }

  [[nodiscard]] std::vector<double> betas_with_no_signal() const {
    const double sweeps =
        settings_.sweeps > 0 ? static_cast<double>(settings_.sweeps) * settings_.replicas : kSweepsToATarget;
    std::vector<double> lost = betas_;
    std::erase_if(lost, [&](double beta) { return may_have_signal(algorithm_, model_, beta, sweeps); });
    return lost;
  }

  void on_the_sign(const std::vector<double>& lost) {
    notes_.push_back({fmt::format(
        "at beta {}, {} will have no signal on this lattice, as measured in docs/choosing.md; {} has one",
        fmt::join(lost, ", "), algorithm_.name, other_run(lost, to_algorithm(conventional_algorithm(), lost)))});
  }

  void on_negative_weights() {
    std::vector<double> negative = betas_;
    std::erase_if(negative, [&](double beta) { return !has_negative_weights(model_, beta); });
    if (negative.empty()) return;
    const auto has_dual_signal = [&](double beta) {
      return may_have_signal(dual_summed_algorithm(), model_, beta, kSweepsToATarget);
    };
    const bool stays_on_links = needs_links() || !std::ranges::all_of(negative, has_dual_signal);
    const TorusAlgorithm& other = stays_on_links ? conventional_algorithm() : dual_summed_algorithm();
    notes_.push_back(
        {fmt::format("at beta {}, the weight at this cut-off can be negative, so link variables have a sign problem of "
                     "their own, and may have no signal; {} avoids it",
                     fmt::join(negative, ", "), other_run(negative, to_algorithm(other, negative)))});
  }

  [[nodiscard]] bool needs_links() const { return given_.contains("start-from") || given_.contains("save-every"); }

  void on_efficiency() {
    const TorusAlgorithm* better = far_better_than(algorithm_, model_, betas_.front());
    const auto agrees = [&](double beta) { return far_better_than(algorithm_, model_, beta) == better; };
    if (better == nullptr || needs_links() || !std::ranges::all_of(betas_, agrees)) return;
    notes_.push_back({fmt::format("--algorithm {} is over ten times as efficient here: {}", better->name,
                                  other_run(betas_, to_algorithm(*better, betas_))),
                      Note::kHint});
  }

  void on_the_action() {
    // The paper's heat kernel ends at 2.1, and the scaling window of the Wilson action starts just above.
    constexpr double kScalingFrom = 2.14;
    const bool scaling = betas_.back() > kScalingFrom;
    if (given_.contains("action") || (!scaling && model_.cutoff && !given_.contains("start-from"))) return;
    const std::string algorithm(scaling ? conventional_algorithm().name : algorithm_.name);
    notes_.push_back(
        {"this run has the heat-kernel action, which is the default, but the literature uses Wilson's, whose values "
         "differ; for that, run " +
             other_run(betas_, {{"action", "wilson"}, {"algorithm", algorithm}, {"cutoff", "none"}}),
         Note::kRepeatedWarning});
  }

  /// A cut-off that the user chose stays, unless it gives link variables a sign problem or heavy tails too.
  [[nodiscard]] NamedValues to_algorithm(const TorusAlgorithm& algorithm, const std::vector<double>& betas) const {
    const auto near_zero = [&](double beta) { return has_heavy_tails(model_, beta); };
    NamedValues changes{{"algorithm", std::string(algorithm.name)}};
    const bool by_default = model_.action == Action::kWilson && !given_.contains("cutoff");
    if (&algorithm == &conventional_algorithm() && (by_default || std::ranges::any_of(betas, near_zero)))
      changes.emplace_back("cutoff", "none");
    return changes;
  }

  [[nodiscard]] bool measures_the_target(const Algorithm& algorithm) const {
    if (!given_.contains("target")) return true;
    try {
      Target target = settings_.target;
      resolve_target(*settings_.theory, algorithm.design(settings_.model), target);
      return target.labels.empty() || target.result != "spin_distribution";  // whose labels depend on the cut-off
    } catch (const InputError&) {
      return false;
    }
  }

  [[nodiscard]] std::string remark_on(const NamedValues& changes) const {
    const bool uncuts = model_.cutoff && changes.back().first == "cutoff" && changes.front().first != "action";
    return uncuts ? " (the uncut action: another theory, with other values)" : "";
  }

  [[nodiscard]] bool carries_over(const RunOption& option, const Algorithm& algorithm) const {
    const bool of_the_chains = option.scope == RunOption::kMethod || option.scope == RunOption::kChains;
    const bool of_the_job = option.scope == RunOption::kJob && option.name != "time-limit";
    return option.is_for_users() && given_.contains(option.name) && settings_.theory->heeds(algorithm, option.name) &&
           !of_the_chains && !of_the_job;
  }

  /// The user's run with some options changed, for some beta values, into a file of its own.
  [[nodiscard]] std::string other_run(const std::vector<double>& betas, const NamedValues& changes) const {
    std::map<std::string, std::string> options(changes.begin(), changes.end());
    const Algorithm& algorithm = settings_.theory->parse_algorithm(options.at("algorithm"));
    options["beta"] = format_coupling_list(betas);
    for (const RunOption& option : settings_.theory->options) {
      const OptionText text = option.in_a_command(settings_);
      if (text && carries_over(option, algorithm)) options.emplace(option.name, shell_word(*text));
    }
    if (!measures_the_target(algorithm)) {
      options.erase("target");
      options["target-error"] = "any";
    }
    const std::string output = fmt::format("{}-{}.h5", stem_of(settings_.output), changes.front().second);
    return "'dualym run" + as_arguments(options) + " --output " + shell_word(output) + "'" + remark_on(changes);
  }

  const Settings& settings_;
  const GivenOptions& given_;
  const Model& model_;
  const TorusAlgorithm& algorithm_;
  const std::vector<double>& betas_;
  std::vector<Note> notes_;
};

}  // namespace

std::vector<Note> advise(const Settings& settings, const GivenOptions& given) {
  return Advice(settings, given).notes();
}

}  // namespace dualym::euclidean
