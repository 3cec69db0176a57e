// `dual` and `dual-paper` as the rest of the program sees them, with their warnings.
#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <cmath>

#include "dualym/samplers/algorithms.hpp"
#include "dualym/samplers/labelled/dual.hpp"
#include "dualym/samplers/labelled/dual_paper.hpp"
#include "dualym/samplers/observables.hpp"

namespace dualym {
namespace {

constexpr std::string_view kLabelledAdvice =
    "try --algorithm dual-summed, which keeps its sign to higher beta, or --algorithm conventional";

/// Counts the chains whose end has no sign left, and an unsigned spin that is high or has jumped.
int dense_chains(const Replicas& replicas) {
  constexpr double kDenseSpin = 0.15;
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
void check_cube_moves(const Evidence& evidence, Warnings& warnings) {
  constexpr std::int64_t kFewCubeMoves = 500;
  const std::int64_t accepted = evidence.accepted("cube");
  const auto said = [](const std::string& warning) {
    const std::string code = warning_code(warning);
    return code == "few-moves" || code == "frozen" || code == "no-data";
  };
  if (accepted >= kFewCubeMoves || std::ranges::any_of(warnings, said)) return;
  warnings.push_back(
      fmt::format("few-moves: only {} cube moves were accepted, too few for an error bar; raise --sweeps", accepted));
}

void check_labelled(const Evidence& evidence, Warnings& warnings) {
  check_cube_moves(evidence, warnings);
  if (const int dense = dense_chains(evidence.sample.replicas); dense > 0) {
    warnings.push_back(
        fmt::format("dense-phase: {} of {} chains fell into the false dense phase, where the sign is zero; {}", dense,
                    evidence.sample.replicas.size(), kLabelledAdvice));
  }
  check_cutoff(evidence, warnings);
}

Design labelled_design(const Model& model) {
  return {{{.name = kVacuum,
            .revision = 2,
            .schema = dual_observables(model),
            .moves = {"cube", "edge", "homology"},
            .site_bytes = LabelledSampler::kSiteBytes}}};
}

template <class Kind>
Algorithm labelled_algorithm(std::string_view name, bool decomposed, std::int64_t thermalization) {
  return {.name = name,
          .decomposed = decomposed,
          .default_thermalization = thermalization,
          .default_cache = 24 * 0x1p20,
          .sign_advice = kLabelledAdvice,
          .memory_bytes = [](const Model& /*model*/,
                             const Method& /*method*/) { return static_cast<double>(LabelledFoam::kBytesPerSite); },
          .design = labelled_design,
          .recipe = [](const Model& /*model*/, double /*beta*/) { return Recipe{}; },
          .make = make_sampler<Kind>,
          .check_ensemble = check_labelled};
}

}  // namespace

const Algorithm& dual_algorithm() {
  static const Algorithm algorithm = labelled_algorithm<DualSampler>("dual", true, 2000);
  return algorithm;
}

const Algorithm& dual_paper_algorithm() {
  static const Algorithm algorithm = labelled_algorithm<DualPaperSampler>("dual-paper", false, 20000);
  return algorithm;
}

}  // namespace dualym
