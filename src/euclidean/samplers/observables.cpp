#include "dualym/euclidean/samplers/observables.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <string>

#include "dualym/su2/spin.hpp"

namespace dualym::euclidean {

namespace {

constexpr Wording kCutoffMatters{"cutoff", "the top spin carries {percent:.0f}% of <j>, so the cut-off matters"};
constexpr Wording kNearTheLimit{"near-limit", "spins of 5 or more occurred, so the dual's limit of 6 may matter"};
constexpr Wording kOnlySpinHalf{
    "cutoff", "{percent:.2g}% of the plaquettes have spin 1/2, and none can have more, so the cut-off matters"};
/// From about here on, spin 1 would carry a thousandth of <j>.
constexpr double kHarmlessOccupation = 1e-3;
constexpr int kTwoJNearTheLimit = 10;
constexpr double kHarmlessTopShare = 0.1;

bool came_near_the_limit(const Sample& sample) {
  const int first = sample.schema->columns("spin_distribution").first;
  for (int two_j = kTwoJNearTheLimit; two_j <= kMaxTwoJ; ++two_j) {
    if (total(whole_replicas(unsigned_series(sample.replicas, first + two_j))).top > 0) return true;
  }
  return false;
}

}  // namespace

Schema shared_observables(const Model& model) {
  Axis spins{"j", {}};
  for (int two_j = 0; two_j < distribution_size(model.cutoff); ++two_j)
    spins.labels.push_back(fmt::format("{}", two_j / 2.0));
  return {{{"spin", "the mean spin of a plaquette"},
           {"plaquette", "the effective plaquette, which is the mean of tr U / 2 without a cut-off"},
           {"spin_distribution", "the share of plaquettes at each spin", {spins}}}};
}

Axis plane_axis() {
  Axis axis{"plane", {}};
  for (const auto& [mu, nu] : kPlanes) axis.labels.push_back(fmt::format("{}{}", mu, nu));
  return axis;
}

void check_cutoff(const Evidence& evidence, bool capped, Findings& findings) {
  if (evidence.ensemble != kVacuum) return;
  if (!evidence.model.cutoff) {
    if (capped && came_near_the_limit(evidence.sample))
      findings.push_back({.kind = kNearTheLimit, .instead = {{"algorithm", "conventional"}}});
    return;
  }
  const double share =
      evidence["spin_distribution"].back().mean * *evidence.model.cutoff / 2 / evidence["spin"][0].mean;
  if (!(share > kHarmlessTopShare)) return;
  const std::string higher = capped ? fmt::format("{}", std::min(*evidence.model.cutoff + 2, kMaxTwoJ) / 2.0) : "none";
  const double occupied = evidence["spin_distribution"].back().mean;
  if (evidence.model.cutoff == 1) {  // where the top spin is the only one
    if (occupied > kHarmlessOccupation)
      findings.push_back(
          {.kind = kOnlySpinHalf, .fields = {{"percent", 100 * occupied}}, .instead = {{"cutoff", higher}}});
    return;
  }
  findings.push_back({.kind = kCutoffMatters, .fields = {{"percent", 100 * share}}, .instead = {{"cutoff", higher}}});
}

NamedValues to_link_variables(const Model& model, double beta) {
  NamedValues options{{"algorithm", "conventional"}};
  if (has_negative_weights(model, beta)) options.emplace_back("cutoff", "none");
  return options;
}

// The uncut weight is positive, although rounding can take its series below zero.
bool has_negative_weights(const Model& model, double beta) {
  return model.cutoff && CharacterExpansion(model.action, beta, model.cutoff).minimum() < 0;
}

bool has_heavy_tails(const Model& model, double beta) {
  // Below this share of its mean, the places where the weight is least are seldom visited but still count.
  constexpr double kSmallWeight = 1e-3;
  return CharacterExpansion(model.action, beta, model.cutoff).minimum() < kSmallWeight;
}

}  // namespace dualym::euclidean
