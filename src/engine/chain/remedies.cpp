// share/python/dualym/remedies.py is its counterpart.

#include "dualym/engine/chain/remedies.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <iterator>
#include <set>
#include <string_view>
#include <vector>

#include "dualym/engine/statistics/rules.hpp"

namespace dualym {
namespace {

/// A finding, and the ensemble that has it.
struct Case {
  const std::string* name;
  const EnsembleSummary* ensemble;
  const Finding* finding;

  /// For each replica.
  [[nodiscard]] double sweeps_needed() const {
    return static_cast<double>(ensemble->discard) +
           std::ceil(finding->growth * static_cast<double>(ensemble->sweeps) / ensemble->replicas);
  }
};

struct Remedy {
  std::string text;
  bool names_the_point = false;
  std::string advice;
  Warning::Step step = Warning::Step::kNone;
};

class Adviser {
 public:
  Adviser(const RunRecord& run, const Point& point, const Invocation& invocation)
      : merged_(run.merged), point_(point), invocation_(invocation) {}

  /// `where` goes between the code and the explanation.
  [[nodiscard]] Warning warning(const Case& one, const std::string& where = "") const {
    const std::string code(one.finding->kind.code);
    const Remedy cure = remedy(one);
    return {.code = code,
            .text = code + ": " + where + one.finding->explanation() + cure.text,
            .names_the_point = cure.names_the_point,
            .explanation = one.finding->explanation(),
            .advice = cure.advice,
            .step = cure.step};
  }

 private:
  [[nodiscard]] Remedy remedy(const Case& one) const {
    const Finding& finding = *one.finding;
    if (!finding.instead.empty()) return to_avoid(one);
    if (finding.growth == 0 || finding.cure == Cure::kNothing) return {};
    if (finding.cure == Cure::kLaterStart && point_.curing_discard) return to_discard(*point_.curing_discard);

    const char* pattern = rules::TO_LENGTHEN;
    if (finding.cure == Cure::kLaterStart) pattern = rules::TO_SETTLE;
    if (finding.cure == Cure::kResuming) pattern = rules::TO_RESUME;
    return {.text = filled_in(pattern, {{"sweeps", one.sweeps_needed()}, {"command", longer_run(finding)}}),
            .names_the_point = merged_,
            .advice = (merged_ ? "start anew with " : "go on with ") + longer_run(finding),
            .step = Warning::Step::kGoOn};
  }

  [[nodiscard]] Remedy to_avoid(const Case& one) const {
    const Finding& finding = *one.finding;
    const std::string command =
        new_run(finding, finding.instead) + (changes_the_model(finding.instead) ? rules::ANOTHER_MODEL : "");
    std::string text = filled_in(rules::TO_AVOID, {{"command", command}});
    const bool may_be_short = finding.growth > 0 && one.ensemble->sign.mean > rules::PROMISING_SIGN && !merged_;
    if (may_be_short) text += filled_in(rules::IF_SHORT, {{"command", longer_run(finding)}});
    return {.text = text,
            .names_the_point = true,
            .advice = "start anew with " + command,
            .step = Warning::Step::kStartAnew};
  }

  [[nodiscard]] bool changes_the_model(const NamedValues& changes) const {
    const std::map<std::string, std::string> model(invocation_.model.begin(), invocation_.model.end());
    return std::ranges::any_of(changes, [&](const auto& change) {
      const auto& [name, value] = change;
      const bool is_a_coupling = std::ranges::count(invocation_.couplings, name) > 0;
      return is_a_coupling || (name != "algorithm" && model.contains(name) && model.at(name) != value);
    });
  }

  [[nodiscard]] Remedy to_discard(std::int64_t sweeps) const {
    const Fields fields{{"file", invocation_.file}, {"point", point_arguments()}, {"sweeps", sweeps}};
    const std::string command = filled_in(rules::DISCARD, fields);
    return {.text = filled_in(rules::TO_DISCARD, {{"command", command}}),
            .names_the_point = true,
            .advice = "leave out the first sweeps with " + command,
            .step = Warning::Step::kDiscard};
  }

  /// A merged run cannot go on, so it has to start anew.
  [[nodiscard]] std::string longer_run(const Finding& finding) const {
    if (merged_) return new_run(finding, {});
    return filled_in(rules::RUN_ON, {{"file", invocation_.file}, {"error", invocation_.target_error}});
  }

  [[nodiscard]] std::string new_run(const Finding& finding, const NamedValues& changes) const {
    std::map<std::string, std::string> options(changes.begin(), changes.end());
    options.insert(invocation_.model.begin(), invocation_.model.end());
    const std::string values = joined(point_.couplings, "-", format_coupling);
    return filled_in(rules::AFRESH, {{"options", point_arguments(changes) + as_arguments(options)},
                                     {"stem", stem_of(invocation_.file)},
                                     {"code", std::string(finding.kind.code)},
                                     {"values", values}});
  }

  /// But for any couplings that are changed.
  [[nodiscard]] std::string point_arguments(const NamedValues& changes = {}) const {
    CouplingNames names;
    Couplings values;
    for (std::size_t k = 0; k < invocation_.couplings.size(); ++k) {
      if (std::ranges::count(changes, invocation_.couplings[k], &NamedValues::value_type::first) > 0) continue;
      names.push_back(invocation_.couplings[k]);
      values.push_back(point_.couplings[k]);
    }
    return point_options(names, values);
  }

  bool merged_;
  const Point& point_;
  const Invocation& invocation_;
};

std::map<std::string_view, std::vector<Case>> cases_beside_the_vacuum(const Point& point) {
  std::map<std::string_view, std::vector<Case>> by_code;
  for (const auto& [name, ensemble] : point.ensembles) {
    if (name == kVacuum) continue;
    for (const Finding& finding : ensemble.findings) by_code[finding.kind.code].push_back({&name, &ensemble, &finding});
  }
  return by_code;
}

}  // namespace

std::optional<std::int64_t> curing_discard(const RunRecord& run, const Ensembles& ensembles, const Point& point) {
  std::int64_t least = 0;
  bool needed = false;
  bool already_short = false;
  for (const auto& [name, ensemble] : point.ensembles) {
    least = std::max(least, ensemble.discard);
    needed = needed || ensemble.starts_badly();
    already_short = already_short || has_code(ensemble.findings, rules::SHORT_RUN);
  }
  return needed ? discard_that_cures(run, ensembles, least, already_short) : std::nullopt;
}

Warnings write_warnings(const RunRecord& run, const Point& point, const Invocation& invocation) {
  const Adviser adviser(run, point, invocation);
  Warnings warnings;
  const auto add_for_the_vacuum = [&](const Findings& findings) {
    for (const Finding& finding : findings) warnings.push_back(adviser.warning({nullptr, &point.vacuum(), &finding}));
  };

  add_for_the_vacuum(point.vacuum().findings);
  for (const auto& [code, cases] : cases_beside_the_vacuum(point)) {
    const Case worst = std::ranges::max(cases, {}, &Case::sweeps_needed);
    std::set<std::string> names;
    for (const Case& one : cases) names.insert(*one.name);
    const Fields where{{"count", std::ssize(names)}, {"all", std::ssize(point.ensembles) - 1}, {"name", *worst.name}};
    warnings.push_back(adviser.warning(worst, filled_in(rules::IN_OTHERS, where)));
  }
  add_for_the_vacuum(point.findings);
  return warnings;
}

std::string as_arguments(const std::map<std::string, std::string>& options) {
  std::string text;
  for (const auto& [name, value] : options) text += " --" + name + (value == "true" ? "" : " " + value);
  return text;
}

std::string stem_of(const std::string& file) {
  constexpr std::string_view kSuffix = ".h5";
  return file.ends_with(kSuffix) ? file.substr(0, file.size() - kSuffix.size()) : file;
}

}  // namespace dualym
