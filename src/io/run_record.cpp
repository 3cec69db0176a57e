#include "dualym/io/run_record.hpp"

#include <spdlog/fmt/fmt.h>

#include <set>

#include "dualym/io/values.hpp"
#include "dualym/samplers/algorithms.hpp"

namespace dualym {
namespace {

using NamedValues = std::vector<std::pair<std::string, std::string>>;

NamedValues model_values(const RunRecord& run) {
  return {{"lattice", format_extents(run.model.torus.extents)},
          {"action", format_action(run.model.action)},
          {"cutoff", format_cutoff(run.model.cutoff)}};
}

NamedValues chain_values(const RunRecord& run) {
  return {{"algorithm", std::string(traits(run.method.algorithm).name)},
          {"beta", fmt::format("{}", fmt::join(run.betas(), ","))},
          {"thermalization", std::to_string(run.method.thermalization)},
          {"replicas", std::to_string(run.replicas)},
          {"seed", std::to_string(run.seed)},
          {"overrelaxation", std::to_string(run.method.overrelaxation)},
          {"estimator", format_estimator(run.method.improved)}};
}

std::optional<Difference> first_difference(const NamedValues& a, const NamedValues& b) {
  for (std::size_t k = 0; k < a.size(); ++k) {
    if (a[k] != b[k]) return Difference{a[k].first, a[k].second, b[k].second};
  }
  return {};
}

}  // namespace

std::vector<double> RunRecord::betas() const {
  std::set<double> values;
  for (const ChainRecord& chain : chains) values.insert(chain.id.beta);
  return {values.begin(), values.end()};
}

std::optional<Difference> model_difference(const RunRecord& a, const RunRecord& b) {
  return first_difference(model_values(a), model_values(b));
}

std::optional<Difference> run_difference(const RunRecord& a, const RunRecord& b) {
  if (auto difference = model_difference(a, b)) return difference;
  return first_difference(chain_values(a), chain_values(b));
}

}  // namespace dualym
