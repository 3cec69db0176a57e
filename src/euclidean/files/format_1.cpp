#include "dualym/euclidean/files/format_1.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <set>

#include "dualym/engine/options/theory.hpp"
#include "dualym/engine/store/descriptor.hpp"
#include "dualym/euclidean/options/model_values.hpp"
#include "dualym/euclidean/samplers/parameters.hpp"

namespace dualym::euclidean {

Family format_1_family(const Hdf5File& file, const RunRecord& run, std::vector<std::int64_t>& state_lengths) {
  const Algorithm& algorithm = run.theory->parse_algorithm(run.algorithm);
  Family family{.name = kVacuum, .schema = algorithm.design(run.model).family(kVacuum).schema};
  std::erase_if(family.schema.observables, [&](const Observable& one) { return !file.has("/bins/" + one.name); });
  if (algorithm.name == "conventional") {
    family.moves = {"heat_bath", "metropolis", "overrelaxation"};
    family.state = {"step"};
    state_lengths = {1};
    family.site_bytes = 128;
  } else if (algorithm.name == "dual-summed") {
    const std::int64_t top = parameters_of(run.model).model.cutoff.value();
    family.moves = {"cube", "homology"};
    family.state = {"sign", "cursor", "next_birth", "random_position", "noise", "estimator"};
    state_lengths = {1, 1, 1, 1, 50, 1 + 21 * (19 + top) + 19 * top};
    family.site_bytes = 6;
  } else {
    family.moves = {"cube", "edge", "homology"};
    family.site_bytes = 28;
  }
  return family;
}

bool is_a_path_of_format_1(const std::string& path, const Hdf5File& migrated) {
  static const std::set<std::string> attributes{"@format",
                                                "@format_version",
                                                "@version",
                                                "@commit",
                                                "@lattice",
                                                "@extents",
                                                "@beta",
                                                "@action",
                                                "@cutoff",
                                                "@algorithm",
                                                "@sweeps",
                                                "@thermalization",
                                                "@replicas",
                                                "@seed",
                                                "@overrelaxation",
                                                "@estimator",
                                                "@complete",
                                                "@merged",
                                                "@output",
                                                "@ranks",
                                                "@grid",
                                                "@vector",
                                                "@time_limit",
                                                "@checkpoint_every",
                                                "@memory",
                                                "@contraction_memory",
                                                "@contraction_work",
                                                "@halo_bytes_per_sweep",
                                                "@halo_messages_per_sweep",
                                                "@reductions_per_sweep"};
  static const std::set<std::string> groups{"/results", "/diagnostics", "/bins", "/chains", "/checkpoint"};
  return attributes.contains(path) || (groups.contains(path.substr(0, path.find('/', 1))) && migrated.has(path));
}

void migrate_to_format_2(RunRecord& run) {
  const Algorithm& algorithm = run.theory->parse_algorithm(run.algorithm);
  for (ChainRecord& chain : run.chains) {
    const double checked_beta = parse_beta(fmt::to_string(beta_of(chain.id.couplings)));
    chain.signed_weights = algorithm.recipe(run.model, {checked_beta}).ensembles.front().signed_weights;
    if (chain.bins.size() > 0) chain.thermalization = chain.sweeps_done - chain.bins.sweeps();
    if (run.merged) chain.id.couplings = run.own_point(chain.id.couplings);
    run.formulas.try_emplace(chain.id.couplings);
  }
}

}  // namespace dualym::euclidean
