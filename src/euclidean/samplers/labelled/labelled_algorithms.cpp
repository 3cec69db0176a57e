// `dual` and `dual-paper` as the rest of the program sees them, with their warnings.

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <string_view>
#include <vector>

#include "dualym/engine/statistics/rules.hpp"
#include "dualym/euclidean/samplers/algorithms.hpp"
#include "dualym/euclidean/samplers/labelled/dual.hpp"
#include "dualym/euclidean/samplers/labelled/dual_paper.hpp"
#include "dualym/euclidean/samplers/observables.hpp"
#include "dualym/euclidean/samplers/wrapped_sheets.hpp"

namespace dualym::euclidean {
namespace {

constexpr Wording kDensePhase{"dense-phase",
                              "{count} of {all} chains fell into the false dense phase, where the sign is zero"};
constexpr double kDenseSpin = 0.15;
constexpr std::int64_t kFewCubeMoves = 500;

/// Counts the chains whose end has no sign left, and an unsigned spin that is high or has jumped.
int dense_chains(const Replicas& replicas) {
  const auto spins = unsigned_series(replicas, kWatchedColumn);
  const auto early = portion(spins, 0, 0.125);
  std::vector<bool> dense(spins.size());
  for (const double from : {0.75, 0.95}) {
    const auto late = portion(spins, from, 1);
    const auto signs = portion(sign_series(replicas), from, 1);
    for (std::size_t k = 0; k < spins.size(); ++k) {
      const double spin = total(late[k]).ratio();
      const RatioSum sign = total(signs[k]);
      const bool signless = std::abs(sign.ratio()) < std::min(0.4, 4 / std::sqrt(sign.sweeps));
      if (signless && (spin > kDenseSpin || spin > 2 * total(early[k]).ratio())) dense[k] = true;
    }
  }
  return static_cast<int>(std::count(dense.begin(), dense.end(), true));
}

/// Wrapped planes come and go quickly, and would hide that the rest of the foam has hardly been renewed.
void check_cube_moves(const Evidence& evidence, Findings& findings) {
  const std::int64_t accepted = evidence.accepted("cube");
  const bool said = has_code(findings, rules::TOO_FEW_MOVES) || has_code(findings, rules::FROZEN) ||
                    has_code(findings, rules::NO_DATA);
  if (accepted < kFewCubeMoves && !said) findings.push_back(few_moves(accepted, kFewCubeMoves, "cube moves"));
}

void check_labelled(const Evidence& evidence, Findings& findings) {
  check_cube_moves(evidence, findings);
  if (const int dense = dense_chains(evidence.sample.replicas); dense > 0) {
    findings.push_back({.kind = kDensePhase,
                        .fields = {{"count", dense}, {"all", std::ssize(evidence.sample.replicas)}},
                        .instead = to_link_variables(evidence.model, evidence.beta),
                        .trapped = true});
  }
  check_wrapped_sheets(evidence, findings);
  check_cutoff(evidence, true, findings);
}

Design labelled_design(const Model& model) {
  return {{{.name = kVacuum,
            .revision = 2,
            .schema = dual_observables(model),
            .moves = {"cube", "edge", "homology"},
            .site_bytes = LabelledSampler::kSiteBytes}}};
}

template <class Kind>
TorusAlgorithm labelled_algorithm(std::string_view name, bool decomposed, std::int64_t thermalization) {
  return {.name = name,
          .decomposed = decomposed,
          .default_thermalization = thermalization,
          .default_cache = 24 * 0x1p20,

          .memory_bytes = [](const Model& /*model*/,
                             const Method& /*method*/) { return static_cast<double>(LabelledFoam::kBytesPerSite); },
          .design = labelled_design,
          .recipe = [](const Model& /*model*/, double /*beta*/) { return Recipe{}; },
          .make = make_dual_sampler<Kind>,
          .fallback = to_link_variables,
          .check_ensemble = check_labelled};
}

}  // namespace

const TorusAlgorithm& dual_algorithm() {
  static const TorusAlgorithm algorithm = labelled_algorithm<DualSampler>("dual", true, 2000);
  return algorithm;
}

const TorusAlgorithm& dual_paper_algorithm() {
  static const TorusAlgorithm algorithm = labelled_algorithm<DualPaperSampler>("dual-paper", false, 20000);
  return algorithm;
}

}  // namespace dualym::euclidean
