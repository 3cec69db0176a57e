// share/python/dualym/remedies.py is its twin.
#include "dualym/engine/chain/remedies.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>

#include "dualym/engine/statistics/rules.hpp"

namespace dualym {
namespace {

class Adviser {
 public:
  Adviser(const RunRecord& run, const Ensembles& ensembles, const Point& point, const Invocation& invocation)
      : merged_(run.merged), beta_(point.beta), invocation_(invocation) {
    std::int64_t least = 0;
    bool needed = false;
    bool already_short = false;
    for (const auto& [name, ensemble] : point.ensembles) {
      least = std::max(least, ensemble.discard);
      needed = needed || ensemble.starts_badly();
      already_short = already_short || has_code(ensemble.findings, "short-run");
    }
    if (needed) discard_ = discard_that_cures(run, ensembles, least, already_short);
  }

  /// `sweeps` are those that a replica needs.
  [[nodiscard]] std::string remedy(const Finding& finding, double sign, double sweeps) const {
    const std::string run_on =
        merged_ ? afresh({finding.text}) : fmt::format(rules::RUN_ON, invocation_.file, invocation_.target_error);
    if (!finding.instead.empty()) {
      const bool may_be_short = finding.growth > 0 && sign > rules::PROMISING_SIGN && !merged_;
      return fmt::format(rules::TO_AVOID, afresh(finding)) + (may_be_short ? fmt::format(rules::IF_SHORT, run_on) : "");
    }
    if (finding.growth == 0 || finding.text == rules::ALL_DISCARDED) return "";
    if (finding.text == rules::NO_DATA) return fmt::format(rules::TO_RESUME, run_on);
    if (!finding.of_the_start) return fmt::format(rules::TO_LENGTHEN, sweeps, run_on);
    return discard_ ? fmt::format(rules::TO_DISCARD, invocation_.file, beta_, *discard_)
                    : fmt::format(rules::TO_SETTLE, sweeps, run_on);
  }

 private:
  [[nodiscard]] std::string afresh(const Finding& finding) const {
    std::map<std::string, std::string> options(finding.instead.begin(), finding.instead.end());
    options.insert(invocation_.model.begin(), invocation_.model.end());
    std::string words = fmt::format("--beta {:.12g}", beta_);
    for (const auto& [name, value] : options) words += " --" + name + (value == "true" ? "" : " " + value);
    const std::string& file = invocation_.file;
    return fmt::format(rules::AFRESH, words, file.substr(0, file.size() - (file.ends_with(".h5") ? 3 : 0)),
                       finding.code(), beta_);
  }

  bool merged_;
  double beta_;
  const Invocation& invocation_;
  std::optional<std::int64_t> discard_;
};

double sweeps_needed(const EnsembleSummary& ensemble, const Finding& finding) {
  return static_cast<double>(ensemble.discard) +
         std::ceil(finding.growth * static_cast<double>(ensemble.sweeps) / ensemble.replicas);
}

}  // namespace

Warnings write_warnings(const RunRecord& run, const Ensembles& ensembles, const Point& point,
                        const Invocation& invocation) {
  const Adviser adviser(run, ensembles, point, invocation);
  Warnings warnings;
  const auto advised = [&](const EnsembleSummary& ensemble, const Finding& finding) {
    return finding.text + adviser.remedy(finding, ensemble.sign.mean, sweeps_needed(ensemble, finding));
  };
  for (const Finding& finding : point.vacuum().findings) warnings.push_back(advised(point.vacuum(), finding));

  struct Case {
    const std::string* name;
    const EnsembleSummary* ensemble;
    const Finding* finding;
  };
  std::map<std::string, std::vector<Case>> by_code;
  for (const auto& [name, ensemble] : point.ensembles) {
    for (const Finding& finding : ensemble.findings) {
      if (name != kVacuum) by_code[finding.code()].push_back({&name, &ensemble, &finding});
    }
  }
  for (const auto& [code, cases] : by_code) {
    const Case worst =
        std::ranges::max(cases, {}, [](const Case& one) { return sweeps_needed(*one.ensemble, *one.finding); });
    warnings.push_back(fmt::format(rules::IN_OTHERS, code, cases.size(), point.ensembles.size() - 1, *worst.name,
                                   advised(*worst.ensemble, *worst.finding).substr(code.size() + 1)));
  }
  for (const Finding& finding : point.findings) warnings.push_back(advised(point.vacuum(), finding));
  return warnings;
}

}  // namespace dualym
